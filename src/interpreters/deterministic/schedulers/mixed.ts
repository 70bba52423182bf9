import type { Task } from "../../shared/index.ts"
import { partialOrderSampling } from "./partial-order-sampling.ts"
import { pct } from "./pct.ts"
import { random } from "./random.ts"
import type { Scheduler } from "./scheduler.ts"

const STRATEGIES: ReadonlyArray<Scheduler> = [...Array<Scheduler>(6).fill(partialOrderSampling), pct, random]

/**
 * Each run draws one of several strategies, since each is good at other races. In some runs each process also leans to
 * some of its options, so that one mostly pushes, say, and another mostly pops.
 */
export const mixed: Scheduler = (plan) => {
  const pick = plan.random.pick(STRATEGIES)(plan)
  if (plan.random.below(3) > 0) return pick
  const weights: Array<Array<number>> = []
  const weightOf = ({ program: { process } }: Task, option: number): number => {
    weights[process] ??= []
    weights[process][option] ??= 0.1 + plan.random.next() ** 2
    return weights[process][option]
  }
  return Object.assign(pick, { weightOf })
}
