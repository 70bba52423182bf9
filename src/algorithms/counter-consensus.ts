import * as Effect from "effect/Effect"
import { type Memory, processCount } from "../dsl/index.ts"
import type { Counter } from "./counter.ts"

export type Bit = 0 | 1

export type BinaryConsensus<R> = (proposal: Bit) => Effect.Effect<Bit, never, R | Memory>

export type Counters<R> = readonly [Counter<R>, Counter<R>]

/** Both counters as of one instant: C0 did not move while C1 was read. */
export const readBoth = <R>([C0, C1]: Counters<R>): Effect.Effect<readonly [number, number], never, R> =>
  Effect.gen(function* () {
    while (true) {
      const zeros = yield* C0.read
      const ones = yield* C1.read
      if ((yield* C0.read) === zeros) return [zeros, ones]
    }
  })

/**
 * Binary consensus from two counters. It is obstruction-free and no more: under contention the counters can grow for
 * ever. A lead of n is safe, because each other process has at most one increment pending for the losing side.
 */
export const makeCounterConsensus = <R>(counters: Counters<R>): BinaryConsensus<R> =>
  Effect.fnUntraced(function* (proposal: Bit) {
    const n = yield* processCount
    let preferred = proposal
    while (true) {
      const [zeros, ones] = yield* readBoth(counters)
      if (zeros !== ones) preferred = zeros > ones ? 0 : 1
      if (Math.abs(zeros - ones) >= n) return preferred
      yield* counters[preferred].increment
    }
  })
