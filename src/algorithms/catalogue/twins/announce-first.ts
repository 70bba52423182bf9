import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { processCount, Register, read, write } from "../../../dsl/index.ts"
import type { WeakCounter } from "../../weak-counter.ts"

const A = Register.array("counter.A", Schema.Boolean, false)
const L = Register.make("counter.L", Schema.Int, 0)

/** The weak counter with its two writes in the other order, so that `L` can run ahead of the flags. */
export const announceFirst: WeakCounter = Effect.gen(function* () {
  const n = yield* processCount
  let last = yield* read(L)
  let [i, largest, changes] = [1, last, 0]
  for (; yield* read(A.at(i)); i++) {
    const seen = yield* read(L)
    largest = Math.max(largest, seen)
    if (seen !== last && ++changes >= n) return largest
    last = seen
  }
  yield* write(L, i)
  yield* write(A.at(i), true)
  return i
})
