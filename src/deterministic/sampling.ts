import type { Budget, Work } from "../check/index.ts"
import { conditionOf, holds, isOnHistories, selectClaims, typical } from "../claims/index.ts"
import type { Scenario } from "../dsl/index.ts"
import type { Report } from "../formats/index.ts"
import { judgeHistory } from "../history/index.ts"
import { Tally } from "../sampling/index.ts"
import { declarationsFor } from "../tasks/index.ts"
import { plural } from "../wording/index.ts"
import { confirm } from "./confirm.ts"
import { assertDeterministic } from "./determinism.ts"
import type { Execution } from "./execution.ts"
import { moveOf } from "./move.ts"
import { play, sampleOf } from "./sample.ts"
import { type DeterministicOptions, settingsFor } from "./settings.ts"
import { shrink } from "./shrink.ts"
import { watch } from "./watch.ts"

const DEFAULTS = { runs: 1000, steps: 1_000_000 }

const whyStopped = ({ bound, running, time, groups }: Execution): string | undefined => {
  if (bound !== undefined) return `it met the scenario's bound (${bound})`
  if (running.some((process) => groups[process].main.endless)) return undefined
  return `after ${plural(time, "step")}, process ${running.join(", ")} had not returned`
}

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
    const witnessed = yield* watch(sample, claims, settings, budget)
    tally.runs++
    tally.steps += execution.time
    if (execution.ended) tally.outcomes.add(execution.results)
    else tally.stoppedEarly(whyStopped(execution))

    for (const claim of claims) {
      let violated = claim.kind === "always" && witnessed.has(claim)
      if (claim.kind === "atEnd") violated = execution.ended && !holds(claim, execution.view())
      else if (claim.kind === "reachable" && witnessed.has(claim)) tally.reached(claim)
      else if (claim.kind === "eventually" && witnessed.has(claim) && budget.exhausted === undefined) {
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
