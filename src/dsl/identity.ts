import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"

/** An algorithm without this service in its type is anonymous. */
export class Identity extends Context.Service<Identity, { readonly self: Effect.Effect<number> }>()(
  "waitfree/Identity",
) {}

/** This process's number, from 0 to n-1. */
export const self: Effect.Effect<number, never, Identity> = Identity.use((identity) => identity.self)
