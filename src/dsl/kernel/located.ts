import type * as Effect from "effect/Effect"
import { globally } from "../../base/index.ts"
import { fuel } from "./fuel.ts"
import { Runtime } from "./runtime.ts"

/**
 * Capturing a stack costs more than a step, so interpreters turn it off while user code runs, except in the one
 * replay that a report shows.
 */
export const sites: { wanted: boolean } = globally("waitfree/sites", () => ({ wanted: true }))

type Locator = <A, E, R>(step: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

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
export const located: Locator = (step) => {
  if (--fuel.builds < 0) fuel.onBuilds()
  return sites.wanted ? locator(located)(step) : step
}
