import * as Effect from "effect/Effect"
import { again, done, loop, type Memory, processCount, until } from "../dsl/index.ts"
import type { Counter } from "./counter.ts"

export type Bit = 0 | 1

export type BinaryConsensus<R> = (proposal: Bit) => Effect.Effect<Bit, never, R | Memory>

export type Counters<R> = readonly [Counter<R>, Counter<R>]

export type ReadBoth = <R>(
  counters: Counters<R>,
) => Effect.Effect<readonly [number, number, ...Array<number>], never, R>

/** Both counters as of one instant: C0 did not move while C1 was read. */
export const readBoth: ReadBoth = ([C0, C1]) =>
  until(Effect.all([C0.read, C1.read, C0.read]), ([before, , after]) => before === after)

export const counterConsensusWith =
  (look: ReadBoth, leadNeeded: (n: number) => number) =>
  <R>(counters: Counters<R>): BinaryConsensus<R> =>
  (proposal) =>
    loop(proposal, function* (own) {
      const [zeros, ones] = yield* look(counters)
      const preferred: Bit = zeros === ones ? own : zeros > ones ? 0 : 1
      if (Math.abs(zeros - ones) >= leadNeeded(yield* processCount)) return done(preferred)
      yield* counters[preferred].increment
      return again(preferred)
    })

/**
 * Binary consensus from two counters. It is obstruction-free and no more: under contention the counters can grow for
 * ever. A lead of n is safe, because each other process has at most one increment pending for the losing side.
 */
export const makeCounterConsensus: <R>(counters: Counters<R>) => BinaryConsensus<R> = counterConsensusWith(
  readBoth,
  (n) => n,
)
