import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import { type Identity, Local, type Memory, Register, Stamp, self, Timestamps, write } from "../dsl/index.ts"
import { byRow, sumOf } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

const R = Register.array("timestamps.counts", Schema.Int, 0, byRow)
const calls = Local.make("timestamps.calls", Schema.Int, 0)

/** Adds 1 to this process's register, and sums them all. */
export const countAndSum: Effect.Effect<number, never, Memory | Identity> = Effect.gen(function* () {
  const count = (yield* Local.get(calls)) + 1
  yield* Local.set(calls, count)
  yield* write(R.at(yield* self), count)
  return yield* sumOf(R)
})

/**
 * Stamps (sum, process) from single-writer registers. They are unique, and a call that ends before another begins
 * gets the smaller one. It is wait-free, in n+1 steps. The registers grow without bound.
 */
export const timestampsFromRegisters: Layer.Layer<Timestamps, never, Memory | Identity> = implement(
  Timestamps,
  (close: Close<Memory | Identity>) => ({ timestamp: close(Effect.zipWith(countAndSum, self, Stamp.make)) }),
)
