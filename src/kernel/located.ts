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

type Locator = <A, R>(step: Effect.Effect<A, never, R>) => Effect.Effect<A, never, R>

const nowhere: Locator = (step) => step

/** Marks steps as written where `callee` is now being called from. */
export const locator = (callee: (...parameters: never) => unknown): Locator => {
  if (!sites.wanted) return nowhere
  const site = new Error()
  Error.captureStackTrace?.(site, callee)
  return (step) =>
    Runtime.use((runtime) => {
      runtime.at(site)
      return step
    })
}

/** Remembers where in the source a step was written. */
export const located: Locator = (step) => (sites.wanted ? locator(located)(step) : step)
