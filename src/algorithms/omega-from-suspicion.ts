import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { type EventuallyPerfect, type Identity, Omega, self, suspected } from "../dsl/index.ts"
import { type Close, implement } from "./implement.ts"

const leaderOf = Effect.fnUntraced(function* (candidates: ReadonlyArray<number>) {
  const suspects = yield* suspected
  const trusted = candidates.filter((process) => !suspects.includes(process))
  return trusted.length > 0 ? Math.min(...trusted) : yield* self
})

/** Ω from ◇P: the smallest candidate that is not suspected, or the caller if there is none. It takes one query. */
export const omegaFromSuspicion: Layer.Layer<Omega, never, EventuallyPerfect | Identity> = implement(
  Omega,
  (close: Close<EventuallyPerfect | Identity>) => ({ leader: (candidates) => close(leaderOf(candidates)) }),
)
