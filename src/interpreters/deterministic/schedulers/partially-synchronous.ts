import type { Task } from "../../shared/index.ts"
import { lockStep } from "./lock-step.ts"
import { random } from "./random.ts"
import type { Scheduler } from "./scheduler.ts"

/**
 * Anything goes until `stableAt`. From then on the clock ticks once per step, no timer fires early, and tasks that
 * are not waiting on a timer run in lock-step, so each takes a step within twice as many ticks as there are tasks.
 */
export const partiallySynchronous: Scheduler = (plan) => {
  const erratic = random(plan)
  const timely = lockStep(plan)
  const alarms = new Map<Task, number>()
  let clock = 0
  const dueAt = (task: Task): number => {
    if (task.request.kind !== "wait") return 0
    if (!alarms.has(task)) alarms.set(task, clock + task.request.ticks)
    return alarms.get(task) as number
  }
  return (ready, time) => {
    if (time < plan.stableAt) return erratic(ready, time)
    clock = Math.max(clock + 1, Math.min(...ready.map(dueAt)))
    const task = timely(
      ready.filter((task) => dueAt(task) <= clock),
      time,
    )
    alarms.delete(task)
    return task
  }
}
