import type { Task } from "../../shared/task.ts"
import type { Scheduler } from "./scheduler.ts"

const SWITCH_RATES = [1, 0.5, 0.25, 0.1]

/** Each run draws how often it switches, because a fair coin at every step almost never lets one task get ahead. */
export const random: Scheduler = ({ random }) => {
  const rate = random.pick(SWITCH_RATES)
  let last: Task | undefined
  return (ready) => {
    if (last === undefined || random.next() < rate || !ready.includes(last)) last = random.pick(ready)
    return last
  }
}
