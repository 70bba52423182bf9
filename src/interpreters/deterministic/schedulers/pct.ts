import { range } from "../../../base/index.ts"
import type { Task } from "../../shared/index.ts"
import type { Scheduler } from "./scheduler.ts"

const MAX_DEPTH = 4

/**
 * Probabilistic concurrency testing: the ready task of highest priority runs, and at a few drawn steps its priority
 * drops below all others. Each run draws the number of drops. Unlike the published scheduler, it also drops a task
 * that has run for the length of a whole run, since a spin loop would otherwise keep the processor for ever.
 */
export const pct: Scheduler = ({ random, length }) => {
  const drops = range(random.below(MAX_DEPTH)).map(() => random.below(length))
  const priorities = new Map<Task, number>()
  const priorityOf = (task: Task): number => {
    if (!priorities.has(task)) priorities.set(task, random.next())
    return priorities.get(task) as number
  }
  let last: Task | undefined
  let streak = 0
  return (ready, time) => {
    const task = ready.reduce((best, other) => (priorityOf(other) > priorityOf(best) ? other : best))
    streak = task === last ? streak + 1 : 0
    last = task
    if (drops.includes(time) || streak > length) priorities.set(task, -1 - time)
    return task
  }
}
