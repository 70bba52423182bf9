import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Memory, processCount, Register, read, write } from "../dsl/index.ts"

/**
 * One call of a weak counter. It gives more than any call that ended before it began, and no more than the number of
 * calls begun. Overlapping calls may give the same value. It is anonymous.
 */
export type WeakCounter = Effect.Effect<number, never, Memory>

/** Lock-free, but not wait-free: a call can chase the first unset flag for ever. */
export const makeLockFreeWeakCounter = (name: string): WeakCounter => {
  const A = Register.array(`${name}.A`, Schema.Boolean, false)
  return Effect.gen(function* () {
    let i = 1
    while (yield* read(A.at(i))) i++
    yield* write(A.at(i), true)
    return i
  })
}

/** Wait-free: a call that sees `L` change n times takes the largest value it saw there. Flags come before `L`. */
export const makeWeakCounter = (name: string): WeakCounter => {
  const A = Register.array(`${name}.A`, Schema.Boolean, false)
  const L = Register.make(`${name}.L`, Schema.Int, 0)
  return Effect.gen(function* () {
    const n = yield* processCount
    let last = yield* read(L)
    let [i, largest, changes] = [1, last, 0]
    for (; yield* read(A.at(i)); i++) {
      const seen = yield* read(L)
      largest = Math.max(largest, seen)
      if (seen !== last && ++changes >= n) return largest
      last = seen
    }
    yield* write(A.at(i), true)
    yield* write(L, i)
    return i
  })
}
