import type { Scheduler } from "./scheduler.ts"

/** One step each, in order of process and task. */
export const roundRobin: Scheduler = () => {
  let last = { process: -1, index: 0 }
  return (ready) => {
    const later = ready.find(({ program }) => (program.process - last.process || program.index - last.index) > 0)
    const task = later ?? ready[0]
    last = task.program
    return task
  }
}
