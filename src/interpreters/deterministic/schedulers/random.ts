import type { Task } from "../../shared/index.ts"
import type { Scheduler } from "./scheduler.ts"

const SWITCH_RATES = [1, 0.5, 0.25, 0.1]
const SLOW_SHARES = [0, 0, 0.3, 0.5]
/** A slow task is picked this much less often. */
const SLOWNESS = 30

/**
 * A fair coin at every step almost never lets one task get far ahead of another. So each run draws how often it
 * switches, and which of its tasks are slow.
 */
export const random: Scheduler = ({ random }) => {
  const rate = random.pick(SWITCH_RATES)
  const slowShare = random.pick(SLOW_SHARES)
  const slow = new Map<Task, boolean>()
  const isPassedOver = (task: Task): boolean => {
    if (!slow.has(task)) slow.set(task, random.next() < slowShare)
    return slow.get(task) === true && random.below(SLOWNESS) > 0
  }
  let last: Task | undefined
  return (ready) => {
    if (ready.length === 1) return ready[0]
    if (last !== undefined && random.next() >= rate && ready.includes(last) && slow.get(last) !== true) return last
    do last = random.pick(ready)
    while (slowShare > 0 && isPassedOver(last))
    return last
  }
}
