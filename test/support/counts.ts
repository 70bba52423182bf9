import { Budget, finish, Outcomes, selectClaims, withAssertions } from "../../src/interpreters/shared/index.ts"
import { NARROWEST } from "../../src/interpreters/symbolic/assumptions.ts"
import { assuming, Counts, CountsFailed, widened } from "../../src/interpreters/symbolic/counts/index.ts"
import { found, notFound } from "../../src/interpreters/symbolic/decide.ts"
import { explore } from "../../src/interpreters/symbolic/explore.ts"
import { stepBounds } from "../../src/interpreters/symbolic/progress/index.ts"
import { Unfolding } from "../../src/interpreters/symbolic/unfolding/index.ts"

const SOURCES = ["register x\n", "register y\n"]
const NO_GAPS = { doubt: undefined, shutOut: undefined }
const reductions = ["partial-order", "symmetry", "subsumption"] as const

/**
 * Takes the registers x and y as counts from the first state on, so that no search with plain numbers comes upon a fault
 * first. There is no audit either. If counts are given up it gives no properties, and says `why`.
 */
export const withCounts = (scenario, name, maxStates, onNeed = (_) => {}) => {
  const instance = scenario.instantiate([])
  const claims = selectClaims(instance, [name])
  let counts = assuming(SOURCES, SOURCES)
  while (typeof counts === "object") {
    const unfolding = new Unfolding(instance, "all", new Counts(counts))
    const limits = { maxStates, extraStates: maxStates, budget: new Budget(), outcomes: new Outcomes() }
    try {
      const exploration = finish(explore({ ...NARROWEST, ...limits, unfolding, claims, reductions }))
      const { plan, components, stopped, search } = exploration
      const properties = withAssertions(claims, unfolding.world.declarations).map(
        (claim) => finish(found(plan, exploration, claim, {})) ?? notFound(exploration, claim, NO_GAPS, {}),
      )
      const isWhole = components !== undefined && stopped === undefined
      const wanted = { worstCase: true, alone: false }
      return { properties, stepBounds: isWhole ? finish(stepBounds(search.machine, components, wanted)) : [] }
    } catch (error) {
      if (!(error instanceof CountsFailed)) throw error
      onNeed(error.need)
      counts = widened(counts, error.need)
    }
  }
  return { properties: [], why: counts }
}
