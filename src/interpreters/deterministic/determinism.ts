import { type ProgramError, type Step, sentenceOf } from "../../base/index.ts"
import type { Scenario } from "../../dsl/index.ts"
import { type Budget, faultAt, skewed, typical, type Work, whyNotRepeated } from "../shared/index.ts"
import type { Execution } from "./execution.ts"
import { dryRun, play, sampleOf } from "./sample.ts"
import { random } from "./schedulers/index.ts"

const SOLO_REPLAYS = 8
const SOLO_STEPS = 100
const WATCHED_STEPS = 20
const SAMPLES = 20
const SAMPLE_STEPS = 200

const disagreement = (
  steps: ReadonlyArray<Step>,
  at: number,
  other: Step | undefined,
  run: Execution,
): ProgramError => {
  const { process = 0, task = 0 } = steps[at]
  const own = steps.slice(0, at).filter((step) => step.process === process && (step.task ?? 0) === task).length
  const second = other?.process === process ? `"${sentenceOf(other)}"` : "something else"
  const clock = run.groups[process].main.clock ?? run.groups[process].tasks.find((task) => task.clock)?.clock
  const cause = `given the same answers, it did "${sentenceOf(steps[at])}" once and ${second} once. ${whyNotRepeated(clock)}`
  return faultAt({ process, index: task }, own + 1, cause)
}

const assertRepeats = (times: number, run: () => Execution): void => {
  const first = run().steps
  for (let replay = 1; replay < times; replay++) {
    const execution = skewed(replay, run)
    const again = execution.steps
    const [longer, shorter] = again.length > first.length ? [again, first] : [first, again]
    const at = longer.findIndex((step, i) => JSON.stringify(step) !== JSON.stringify(shorter[i]))
    if (at >= 0) throw disagreement(longer, at, shorter[at], execution)
  }
}

/**
 * Repeats some short runs, and fails if a process does not repeat itself. Each process is also repeated alone,
 * because processes that share a hidden counter can between them bring it back to where it was.
 */
export function* assertDeterministic(scenario: Scenario, budget: Budget): Work<void> {
  const instance = typical(scenario)
  const options = { record: "steps" } as const
  budget.progress = { phase: "checking that runs repeat", counts: {} }
  // Only a run that is watched for its sources shows the variables that the processes use from outside.
  dryRun(instance, WATCHED_STEPS, { record: "sources" })
  for (let only = 0; only < instance.processes.length && budget.exhausted === undefined; only++) {
    assertRepeats(SOLO_REPLAYS, () => dryRun(instance, SOLO_STEPS, { ...options, only }))
    yield
  }
  const strategy = { scheduler: random, length: SAMPLE_STEPS }
  for (let index = 0; index < SAMPLES && budget.exhausted === undefined; index++) {
    assertRepeats(3, () => play(sampleOf(scenario, strategy, 0, index, options), SAMPLE_STEPS))
    yield
  }
}
