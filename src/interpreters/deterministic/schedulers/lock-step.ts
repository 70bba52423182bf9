import type { Task } from "../../shared/index.ts"
import type { Scheduler } from "./scheduler.ts"

/** Rounds in which every task takes one step, in an order drawn afresh for each round. */
export const lockStep: Scheduler = ({ random }) => {
  let round: Array<Task> = []
  return (ready) => {
    round = round.filter((task) => ready.includes(task))
    if (round.length === 0) round = random.shuffled(ready)
    return round.pop() as Task
  }
}
