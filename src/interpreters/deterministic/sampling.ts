import type { Claim } from "../../dsl/property.ts"
import type { Report } from "../../dsl/report.ts"
import type { Scenario } from "../../dsl/scenario.ts"
import { judgeHistory } from "../history/judge-history.ts"
import { holds, isOnHistories, selectClaims } from "../shared/claims.ts"
import { declarationsFor } from "../shared/declarations.ts"
import { conditionOf, typical } from "../shared/orderings.ts"
import { Tally } from "../shared/tally.ts"
import { plural } from "../shared/verdicts.ts"
import type { Budget, Work } from "../shared/work.ts"
import { confirm } from "./confirm.ts"
import { assertDeterministic } from "./determinism.ts"
import type { Execution } from "./execution.ts"
import { moveOf } from "./move.ts"
import { play, type Sample, sampleOf } from "./sample.ts"
import { type DeterministicOptions, type Settings, settingsFor } from "./settings.ts"
import { shrink } from "./shrink.ts"

const DEFAULTS = { runs: 1000, steps: 1_000_000 }
const STEPS_BETWEEN_YIELDS = 4096

/** An `eventually` has settled once it has held for this many steps after the last fault. */
const QUIET_STEPS = 10_000

/**
 * Plays a run to its end, or until every `eventually` has settled. Gives the claims on states that were ever false,
 * or for `reachable` true, and the `eventually` claims that have not settled.
 */
function* watch(
  { execution, adversary }: Sample,
  claims: ReadonlyArray<Claim>,
  settings: Settings,
  budget: Budget,
): Work<Set<Claim>> {
  const struck = new Set<Claim>()
  const watched = claims.flatMap((claim) => ("test" in claim && claim.kind !== "atEnd" ? claim : []))
  const eventual = new Map(watched.filter(({ kind }) => kind === "eventually").map((claim) => [claim, settings.length]))
  const isQuiet = (claim: (typeof watched)[number]) => execution.time - (eventual.get(claim) as number) >= QUIET_STEPS
  let version = -1
  let failing: typeof watched = []
  do {
    if (watched.length > 0) {
      if (execution.version !== version) {
        version = execution.version
        const view = execution.view()
        failing = watched.filter((claim) => holds(claim, view) === (claim.kind === "reachable"))
      }
      for (const claim of failing) {
        if (eventual.has(claim)) eventual.set(claim, Math.max(execution.time, settings.length))
        else struck.add(claim)
      }
    }
    if (execution.time % STEPS_BETWEEN_YIELDS === 0) {
      yield
      if (eventual.size > 0 && [...eventual.keys()].every(isQuiet)) break
    }
  } while (!execution.ended && execution.time < settings.maxSteps && budget.exhausted === undefined && adversary.move())
  for (const claim of eventual.keys())
    if (execution.ended ? failing.includes(claim) : !isQuiet(claim)) struck.add(claim)
  return struck
}

const whyStopped = ({ bound, running, time }: Execution): string =>
  bound === undefined
    ? `after ${plural(time, "step")}, process ${running.join(", ")} had not returned`
    : `it met the scenario's bound (${bound})`

/** Samples seeded runs, and shrinks and replays the first that breaks each claim. */
export function* sampling(
  scenario: Scenario,
  names: ReadonlyArray<string> | undefined,
  options: DeterministicOptions,
  budget: Budget,
): Work<Report> {
  const first = typical(scenario)
  const tally = new Tally(selectClaims(first, names), options, budget)
  const settings = settingsFor(first, options)
  const declarations = declarationsFor(scenario)
  const history = selectClaims(first, names).some(isOnHistories)
  yield* assertDeterministic(scenario, budget)

  for (const index of tally.indices(settings.script === undefined ? DEFAULTS : { ...DEFAULTS, runs: 1 })) {
    const sample = sampleOf(scenario, settings, tally.seed, index, { declarations: declarations(), history })
    const { execution } = sample
    const claims = selectClaims(execution.instance, names).filter((claim) => tally.isOpen(claim))
    const struck = yield* watch(sample, claims, settings, budget)
    tally.runs++
    tally.steps += execution.time
    if (execution.ended) tally.outcomes.add(execution.results)
    else tally.stoppedEarly(whyStopped(execution))

    for (const claim of claims) {
      let violated = claim.kind === "always" && struck.has(claim)
      if (claim.kind === "atEnd") violated = execution.ended && !holds(claim, execution.view())
      else if (claim.kind === "reachable" && struck.has(claim)) tally.reached(claim)
      else if (claim.kind === "eventually" && struck.has(claim) && budget.exhausted === undefined) {
        tally.doubt(claim, `it had not settled after ${plural(execution.time, "step")} of run ${index + 1}`)
      } else if (isOnHistories(claim)) {
        const judgement = judgeHistory(claim, execution.calls)
        if (judgement.status === "inconclusive") tally.doubt(claim, judgement.reason)
        violated = judgement.status === "violated"
      }
      if (!violated) continue
      const again = play(sampleOf(scenario, settings, tally.seed, index, { record: "steps" }), execution.time)
      const prefix = yield* shrink(execution.instance, claim, again.steps.map(moveOf), budget)
      tally.decide(confirm(execution.instance, claim, { prefix, cycle: [] }, conditionOf(scenario, sample.ordering)))
    }
  }
  return tally.report(scenario.name, "deterministic", first.processes.length)
}
