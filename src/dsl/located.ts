import type * as Effect from "effect/Effect"
import { Runtime } from "./runtime.ts"

const SitesId = Symbol.for("waitfree/sites")
const shared = globalThis as { [SitesId]?: { wanted: boolean } }
shared[SitesId] ??= { wanted: true }

/**
 * Capturing a stack costs more than a step, so interpreters turn it off while user code runs, except in the one
 * replay that a report shows. It is global because a CommonJS scenario may load a second copy of this module.
 */
export const sites: { wanted: boolean } = shared[SitesId]

/** Remembers where in the source a step was written. */
export const located = <A, R>(step: Effect.Effect<A, never, R>): Effect.Effect<A, never, R> => {
  if (!sites.wanted) return step
  const site = new Error()
  return Runtime.use((runtime) => {
    runtime.at(site)
    return step
  })
}
