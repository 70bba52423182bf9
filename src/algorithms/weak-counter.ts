import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { again, done, loop, type Memory, processCount, Register, read, write } from "../dsl/index.ts"
import { folded } from "./collect.ts"

/**
 * One call of a weak counter. It gives more than any call that ended before it began, and no more than the number of
 * calls begun. Overlapping calls may give the same value. It is anonymous.
 */
export type WeakCounter = Effect.Effect<number, never, Memory>

/** Lock-free, but not wait-free: a call can chase the first unset flag for ever. */
export const makeLockFreeWeakCounter = (name: string): WeakCounter => {
  const A = Register.array(`${name}.A`, Schema.Boolean, false)
  return loop(1, function* (i) {
    if (yield* read(A.at(i))) return again(i + 1)
    yield* write(A.at(i), true)
    return done(i)
  })
}

type Write = Effect.Effect<void, never, Memory>

/** `claim` puts the two writes that take index i in order. */
export const weakCounterWith =
  (claim: (setFlag: Write, announce: Write) => Write) =>
  (name: string): WeakCounter => {
    const A = Register.array(`${name}.A`, Schema.Boolean, false)
    const L = Register.make(`${name}.L`, Schema.Int, 0)
    return folded(
      Effect.gen(function* () {
        const n = yield* processCount
        const start = yield* read(L)
        return yield* loop({ i: 1, last: start, largest: start, changes: 0 }, function* (seen) {
          if (!(yield* read(A.at(seen.i)))) {
            yield* claim(write(A.at(seen.i), true), write(L, seen.i))
            return done(seen.i)
          }
          const last = yield* read(L)
          const largest = Math.max(seen.largest, last)
          const changes = seen.changes + (last === seen.last ? 0 : 1)
          return changes >= n ? done(largest) : again({ i: seen.i + 1, last, largest, changes })
        })
      }),
    )
  }

/** Wait-free: a call that sees `L` change n times takes the largest value it saw there. Flags come before `L`. */
export const makeWeakCounter: (name: string) => WeakCounter = weakCounterWith((setFlag, announce) =>
  Effect.andThen(setFlag, announce),
)
