import type { Budget, Work } from "../shared/work.ts"
import { crossCheck } from "./product/cross-check.ts"
import { audit } from "./unfolding/audit.ts"
import type { Unfolding } from "./unfolding/unfolding.ts"

/** Compares all that was unfolded with the real code. Gives false if the budget ran out first. */
export function* auditAll(unfolding: Unfolding, budget: Budget): Work<boolean> {
  for (const automaton of unfolding.automata.values())
    if (budget.exhausted === undefined) yield* audit(automaton, unfolding.automata.size, budget)
  if (budget.exhausted !== undefined) return false
  yield* crossCheck(unfolding)
  return true
}
