import { range } from "../../../base/index.ts"
import type { Scheduler } from "./scheduler.ts"

/** One process at a time, with its background tasks, until it returns. The order of the processes is drawn. */
export const solo: Scheduler = ({ random, processCount }) => {
  const order = random.shuffled(range(processCount))
  return (ready, time) => {
    const process = order.find((p) => ready.some(({ program }) => program.process === p && program.index === 0))
    const own = ready.filter(({ program }) => process === undefined || program.process === process)
    return own[time % own.length]
  }
}
