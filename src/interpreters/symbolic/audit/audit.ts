// Compares all that was unfolded, and all that tests have cached, with the real code. Any disagreement is a ProgramError.

import { host, ProgramError } from "../../../base/index.ts"
import { skippedFiles } from "../../../dsl/index.ts"
import { type Budget, refutation, type Work } from "../../shared/index.ts"
import type { StateTest } from "../search/index.ts"
import type { Automaton, Unfolding } from "../unfolding/index.ts"
import { AutomatonAudit } from "./automaton-audit.ts"
import { crossCheck } from "./cross-check.ts"
import { findUnseenReads } from "./unseen-reads.ts"

/** The share of its effort that a brief audit makes. */
const BRIEF = 0.1

/** How many edges each automaton had when it was last audited. */
const audited = new WeakMap<Automaton, number>()

/** Gives false if the budget ran out first. */
export function* audit(unfolding: Unfolding, tests: ReadonlyArray<StateTest>, budget: Budget): Work<boolean> {
  if (unfolding.foldRecord.isRefuted)
    throw refutation(new ProgramError({ message: "a repetition that was folded looks at the number of its attempt" }))
  unfolding.foldRecord.sharing.assertStatesApart()
  if (isAllSeen(unfolding)) {
    if (!(yield* auditWith(unfolding, tests, budget, true))) return false
    if (isAllSeen(unfolding)) return true
    for (const automaton of unfolding.automata.values()) audited.delete(automaton)
  }
  return yield* auditWith(unfolding, tests, budget, false)
}

/** Whether only the code of packages could keep a state that no position shows. */
const isAllSeen = ({ foldRecord }: Unfolding): boolean =>
  host.rewritesAll &&
  skippedFiles().size === 0 &&
  foldRecord.folds === "all" &&
  foldRecord.hasSeen &&
  !foldRecord.hasTrusted &&
  !foldRecord.variables.mayHaveChanged()

function* auditWith(
  unfolding: Unfolding,
  tests: ReadonlyArray<StateTest>,
  budget: Budget,
  isBrief: boolean,
): Work<boolean> {
  const effort = isBrief ? BRIEF : 1
  for (const [process, automaton] of unfolding.automata) {
    if (audited.get(automaton) === automaton.edges.length) continue
    const auditor = new AutomatonAudit(automaton, effort / unfolding.automata.size, isBrief)
    for (const part of [auditor.run(), findUnseenReads(automaton, unfolding.foldRecord.sharing.changesIn(process))])
      for (const _ of part) {
        if (budget.exhausted !== undefined) return false
        budget.progress = { phase: "auditing", counts: { process, steps: auditor.walks.steps } }
        yield
      }
    audited.set(automaton, automaton.edges.length)
  }
  yield* crossCheck(unfolding, tests, effort)
  return true
}
