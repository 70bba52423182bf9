import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Identity, type Memory, processCount, Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"

export interface Lock {
  readonly lock: Effect.Effect<void, never, Memory | Identity>
  readonly unlock: Effect.Effect<void, never, Memory | Identity>
}

/**
 * Mutual exclusion from registers: each of n-1 levels holds back one process, its victim. It is a spin lock, so one
 * crash can stop everybody.
 */
export const makeFilterLock = (name: string): Lock => {
  const level = Register.array(`${name}.level`, Schema.Int, 0, byRow)
  const victim = Register.array(`${name}.victim`, Schema.Int, 0)

  return {
    lock: Effect.gen(function* () {
      const [i, n] = [yield* self, yield* processCount]
      for (let L = 1; L < n; L++) {
        yield* write(level.at(i), L)
        yield* write(victim.at(L), i)
        // Wait until every other process is below level L, or another is the victim there.
        for (let k = 0; k < n; ) {
          if (k === i || (yield* read(level.at(k))) < L) k++
          else if ((yield* read(victim.at(L))) !== i) break
        }
      }
    }),
    unlock: Effect.flatMap(self, (i) => write(level.at(i), 0)),
  }
}
