import type { Budget, Work } from "../../check/index.ts"
import type { StateTest } from "../search/index.ts"
import type { Automaton, Unfolding } from "../unfolding/index.ts"
import { AutomatonAudit } from "./automaton-audit.ts"
import { crossCheck } from "./cross-check.ts"

/** How many edges each automaton had when it was last audited. */
const audited = new WeakMap<Automaton, number>()

/**
 * Compares all that was unfolded, and what `tests` have cached, with the real code. Any disagreement is a
 * ProgramError. Gives false if the budget ran out first.
 */
export function* audit(unfolding: Unfolding, tests: ReadonlyArray<StateTest>, budget: Budget): Work<boolean> {
  for (const [process, automaton] of unfolding.automata) {
    if (audited.get(automaton) === automaton.edges.length) continue
    const auditor = new AutomatonAudit(automaton, 1 / unfolding.automata.size)
    for (const _ of auditor.run()) {
      if (budget.exhausted !== undefined) return false
      budget.progress = { phase: "auditing", counts: { process, steps: auditor.walks.steps } }
      yield
    }
    audited.set(automaton, automaton.edges.length)
  }
  yield* crossCheck(unfolding, tests)
  return true
}
