import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { located } from "./kernel/index.ts"

export class Timers extends Context.Service<Timers, { readonly wait: (ticks: number) => Effect.Effect<void> }>()(
  "waitfree/Timers",
) {}

/** Pauses this task for `ticks` ticks. Until the system becomes timely, a timer may fire at any moment. */
export const wait = (ticks: number): Effect.Effect<void, never, Timers> =>
  located(Timers.use((timers) => timers.wait(ticks)))
