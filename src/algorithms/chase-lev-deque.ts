import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Atomicity, compareAndSet, type Memory, Register, read, write } from "../dsl/index.ts"

/** One process owns it, and only that one may push and pop. Both `pop` and `steal` give `null` if it is empty. */
export interface WorkStealingDeque<A> {
  readonly push: (value: A) => Effect.Effect<void, never, Memory>
  readonly pop: Effect.Effect<A | null, never, Memory | Atomicity>
  /** Takes the oldest value, or gives up with `"abort"` if it loses a race. */
  readonly steal: Effect.Effect<A | null | "abort", never, Memory | Atomicity>
}

/** Chase and Lev's work-stealing deque, on an array without end in place of one that is circular and grows. */
export const makeChaseLevDeque = <A>(name: string, schema: Schema.Schema<A>): WorkStealingDeque<A> => {
  const top = Register.make(`${name}.top`, Schema.Int, 0)
  const bottom = Register.make(`${name}.bottom`, Schema.Int, 0)
  const items = Register.array(`${name}.items`, Schema.NullOr(schema), null)

  return {
    push: Effect.fnUntraced(function* (value: A) {
      const b = yield* read(bottom)
      yield* write(items.at(b), value)
      yield* write(bottom, b + 1)
    }),
    pop: Effect.gen(function* () {
      const b = (yield* read(bottom)) - 1
      yield* write(bottom, b)
      const t = yield* read(top)
      if (b < t) {
        yield* write(bottom, t)
        return null
      }
      const value = yield* read(items.at(b))
      if (b > t) return value
      const won = yield* compareAndSet(top, t, t + 1)
      yield* write(bottom, t + 1)
      return won ? value : null
    }),
    steal: Effect.gen(function* () {
      const t = yield* read(top)
      const b = yield* read(bottom)
      if (b <= t) return null
      const value = yield* read(items.at(t))
      return (yield* compareAndSet(top, t, t + 1)) ? value : ("abort" as const)
    }),
  }
}
