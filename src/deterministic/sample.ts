import { drawOrdering, type Ordering } from "../claims/index.ts"
import type { Instance, Scenario } from "../dsl/index.ts"
import { Random } from "../math/index.ts"
import { surrounded } from "../tasks/index.ts"
import { Adversary, type Strategy } from "./adversary.ts"
import { Execution, type ExecutionOptions } from "./execution.ts"
import { roundRobin } from "./schedulers/index.ts"

export interface Sample {
  readonly ordering: Ordering
  readonly execution: Execution
  readonly adversary: Adversary
}

/** Run number `index` of a seed. It depends on nothing else, so runs can be shared out among jobs. */
export const sampleOf = (
  scenario: Scenario,
  strategy: Strategy,
  seed: number,
  index: number,
  options: ExecutionOptions,
): Sample => {
  const random = new Random(seed, index)
  const ordering = drawOrdering(scenario, random)
  const execution = new Execution(scenario.instantiate(ordering), options)
  return { ordering, execution, adversary: new Adversary(execution, strategy, random) }
}

/** Moves until the run ends, is stuck, or has made `limit` moves in all. */
export const play = (
  { execution, adversary }: Omit<Sample, "ordering">,
  limit: number,
  afterMove?: () => void,
): Execution => {
  while (!execution.ended && execution.time < limit && adversary.move()) afterMove?.()
  return execution
}

/** A run without faults in which the tasks take turns. It shows how long runs are, and what they look like. */
export const dryRun = (instance: Instance, limit: number, options: ExecutionOptions = {}): Execution =>
  surrounded(() => {
    const execution = new Execution(instance, options)
    const adversary = new Adversary(execution, { scheduler: roundRobin, script: [], length: 0 }, new Random(0))
    return play({ execution, adversary }, limit)
  })
