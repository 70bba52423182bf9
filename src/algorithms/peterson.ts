import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"
import type { Lock } from "./filter-lock.ts"

/** Peterson's lock, for processes 0 and 1. It is starvation-free. */
export const makePetersonLock = (name: string): Lock => {
  const flag = Register.array(`${name}.flag`, Schema.Boolean, false, byRow)
  const turn = Register.make(`${name}.turn`, Schema.Int, 0)

  return {
    lock: Effect.gen(function* () {
      const i = yield* self
      yield* write(flag.at(i), true)
      yield* write(turn, 1 - i)
      while ((yield* read(flag.at(1 - i))) && (yield* read(turn)) !== i);
    }),
    unlock: Effect.flatMap(self, (i) => write(flag.at(i), false)),
  }
}
