import * as Effect from "effect/Effect"
import { processCount } from "../../../dsl/index.ts"
import { type BinaryConsensus, type Bit, type Counters, readBoth } from "../../counter-consensus.ts"

/** Counter consensus that decides at a lead of n-1, or that reads each counter just once. */
export const makeHastyConsensus = <R>(counters: Counters<R>, flaw: "short-lead" | "no-reread"): BinaryConsensus<R> =>
  Effect.fnUntraced(function* (proposal: Bit) {
    const lead = (yield* processCount) - (flaw === "short-lead" ? 1 : 0)
    for (let preferred = proposal; ; yield* counters[preferred].increment) {
      const [zeros, ones] =
        flaw === "no-reread" ? [yield* counters[0].read, yield* counters[1].read] : yield* readBoth(counters)
      if (zeros !== ones) preferred = zeros > ones ? 0 : 1
      if (Math.abs(zeros - ones) >= lead) return preferred
    }
  })
