import type { Budget, Work } from "../check/index.ts"
import { allOrderings, conditionOf, selectClaims, typical } from "../claims/index.ts"
import { explained, withLead } from "../deterministic/index.ts"
import type { Scenario } from "../dsl/index.ts"
import type { Report } from "../formats/index.ts"
import { isRefutation } from "../tasks/index.ts"
import type { Sight, Viewpoint } from "./position/index.ts"
import { type SymbolicOptions, Verification } from "./verification.ts"

function* verifyWith(
  verification: Verification,
  scenario: Scenario,
  names: ReadonlyArray<string> | undefined,
  budget: Budget,
): Work<Report> {
  const orderings = allOrderings(scenario.inputs.length)
  for (const ordering of orderings) {
    const wasExhausted = budget.exhausted !== undefined
    const instance = scenario.instantiate(ordering)
    try {
      yield* verification.verify(instance, selectClaims(instance, names), conditionOf(scenario, ordering))
    } catch (error) {
      throw yield* explained(withLead(error, { ordering }), scenario, "symbolic", budget)
    }
    // With the budget gone, the next ordering leaves every open claim inconclusive, and so stands for all the rest.
    if (wasExhausted) break
  }
  const first = typical(scenario)
  return verification.report(
    scenario.name,
    first.processes.length,
    selectClaims(first, names).map(({ name }) => name),
  )
}

/**
 * If the audit refutes a fold that the checker chose, the program is not to blame. It is checked again with no such
 * folds, which is exact, and only if a loop then spins, with the turns of each loop folded.
 */
export function* verify(
  scenario: Scenario,
  names: ReadonlyArray<string> | undefined,
  options: SymbolicOptions,
  budget: Budget,
): Work<Report> {
  function* attempt(
    sight: Sight,
    isOurs: (viewpoint: Viewpoint) => boolean,
  ): Work<readonly [Report?, spins?: boolean]> {
    const verification = new Verification(options, budget, sight)
    try {
      return [yield* verifyWith(verification, scenario, names, budget), verification.spins]
    } catch (error) {
      if (isRefutation(error) && verification.viewpoints.some(isOurs)) return []
      throw error
    }
  }
  const [report] = yield* attempt("all", ({ hasSeen }) => hasSeen)
  if (report !== undefined) return report
  const [exact, spins] = yield* attempt("captured", ({ strays }) => strays)
  if (exact === undefined) return (yield* attempt("none", () => false))[0] as Report
  return (spins ? (yield* attempt("loops", () => true))[0] : undefined) ?? exact
}
