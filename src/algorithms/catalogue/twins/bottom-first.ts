import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { compareAndSet, Item, Register, read } from "../../../dsl/index.ts"
import { makeChaseLevDeque, type WorkStealingDeque } from "../../chase-lev-deque.ts"

const top = Register.make("deque.top", Schema.Int, 0)
const bottom = Register.make("deque.bottom", Schema.Int, 0)
const items = Register.array("deque.items", Schema.NullOr(Item.schema), null)

/** Chase and Lev's deque, whose thief reads the two ends in the wrong order. */
export const bottomFirstDeque: WorkStealingDeque<Item> = {
  ...makeChaseLevDeque("deque", Item.schema),
  steal: Effect.gen(function* () {
    const b = yield* read(bottom)
    const t = yield* read(top)
    if (b <= t) return null
    const value = yield* read(items.at(t))
    return (yield* compareAndSet(top, t, t + 1)) ? value : ("abort" as const)
  }),
}
