import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { processCount, Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"
import type { Lock } from "./filter-lock.ts"

/** Lamport's fast mutual exclusion. Alone, a process gets in and out in 7 steps. It is deadlock-free, and can starve. */
export const makeFastMutex = (name: string): Lock => {
  const b = Register.array(`${name}.b`, Schema.Boolean, false, byRow)
  const x = Register.make(`${name}.x`, Schema.NullOr(Schema.Int), null)
  const y = Register.make(`${name}.y`, Schema.NullOr(Schema.Int), null)

  return {
    lock: Effect.gen(function* () {
      const [i, n] = [yield* self, yield* processCount]
      while (true) {
        yield* write(b.at(i), true)
        yield* write(x, i)
        if ((yield* read(y)) !== null) yield* write(b.at(i), false)
        else {
          yield* write(y, i)
          if ((yield* read(x)) === i) return
          yield* write(b.at(i), false)
          for (let j = 0; j < n; j++) while (yield* read(b.at(j)));
          if ((yield* read(y)) === i) return
        }
        while ((yield* read(y)) !== null);
      }
    }),
    unlock: Effect.gen(function* () {
      yield* write(y, null)
      yield* write(b.at(yield* self), false)
    }),
  }
}
