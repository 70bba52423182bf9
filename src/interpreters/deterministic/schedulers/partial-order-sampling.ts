import { conflict, isAccess, type Task } from "../../shared/index.ts"
import type { Scheduler } from "./scheduler.ts"

/** How far apart the biases of a run may lie, as a logarithm. */
const SPREADS = [0, 3, 3, 6, 6, 6]

/**
 * Partial-order sampling: each pending step has a drawn priority, and the highest goes. A step that conflicts with it
 * draws again. So a step can wait out any number of others that do not concern it.
 *
 * Unlike the published scheduler, each run draws a bias for each kind of step on each register, so that tasks stall at
 * the same place again and again. A run that has gone on for long turns fair, or a spin loop could keep it from ending.
 */
export const partialOrderSampling: Scheduler = ({ random, length }) => {
  const [spread, isByProcess] = [random.pick(SPREADS), random.below(3) === 0]
  const priorities = new Map<Task, number>()
  const biases = new Map<string, number>()

  const priorityOf = ({ request, program }: Task): number => {
    if (request.kind === "choose" || request.kind === "alloc") return 1
    const site = `${isByProcess ? program.process : ""}${request.kind}${isAccess(request) ? request.cell.family : ""}`
    const bias = biases.get(site) ?? Math.exp(spread * (random.next() - 0.5))
    biases.set(site, bias)
    return random.next() ** bias
  }

  return (ready, time) => {
    if (ready.length === 1 || (time > 5 * length + 200 && !ready[0].endless)) return random.pick(ready)
    let best = ready[0]
    let highest = -1
    for (const task of ready) {
      if (!priorities.has(task)) priorities.set(task, priorityOf(task))
      const priority = priorities.get(task) as number
      if (priority <= highest) continue
      best = task
      highest = priority
    }
    for (const task of ready) if (task === best || conflict(task.request, best.request)) priorities.delete(task)
    return best
  }
}
