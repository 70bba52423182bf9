import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { located } from "./kernel/index.ts"

/** ◇P. It may answer anything until an unknown moment; from then on it suspects exactly the crashed processes. */
export class EventuallyPerfect extends Context.Service<
  EventuallyPerfect,
  { readonly suspected: Effect.Effect<ReadonlyArray<number>> }
>()("waitfree/EventuallyPerfect") {}

/** The processes this one suspects now, in ascending order. */
export const suspected: Effect.Effect<ReadonlyArray<number>, never, EventuallyPerfect> = EventuallyPerfect.use(
  (detector) => detector.suspected,
)

/** Ω. It may name any process until an unknown moment; from then on all members of a set get one live member of it. */
export class Omega extends Context.Service<
  Omega,
  { readonly leader: (candidates: ReadonlyArray<number>) => Effect.Effect<number> }
>()("waitfree/Omega") {}

export const leader = (candidates: ReadonlyArray<number>): Effect.Effect<number, never, Omega> =>
  located(Omega.use((detector) => detector.leader(candidates)))
