import type { Scheduler } from "./scheduler.ts"

/** One step each, in order of process and task. */
export const roundRobin: Scheduler = () => {
  let [process, index] = [-1, 0]
  return (ready) => {
    let next = 0
    while (next < ready.length && (ready[next].program.process - process || ready[next].program.index - index) <= 0)
      next++
    const task = ready[next === ready.length ? 0 : next]
    ;({ process, index } = task.program)
    return task
  }
}
