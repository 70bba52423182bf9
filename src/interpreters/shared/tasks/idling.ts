import { host, number } from "../../../base/index.ts"
import { type Fuel, fuel } from "../../../dsl/index.ts"
import type { Declarations } from "./declarations.ts"

/** Code that runs for long without a step is ended, in a way that it cannot catch for good. */

export const MAX_IDLE_BUILDS = 2_000_000
const MAX_IDLE_MS = 1000
/** The time between two looks counts for no more than this, so that a suspended process is not taken for stuck. */
const MAX_GAP_MS = 20

interface Idler {
  readonly world: { readonly declarations: Pick<Declarations, "slips"> }
  readonly steps: number
  turns: number
  endless: boolean
  fail(cause: unknown): unknown
}

let [idler, steps, idleMs, lookedAt]: [Idler | undefined, number, number, number] = [undefined, 0, 0, 0]

/** The cause of such a fault. It takes long to come to, and so is not run again for its steps. */
export class Idling extends Error {}

const end = (task: Idler, what: string): never => {
  const cause = new Idling(`${what} without taking a step. Does a loop call read without yield*?`)
  task.fail(cause)
  fuel.turns = 0
  throw cause
}

/** Connects rewritten loops, and the building of steps, to whichever task is running. */
export const fuelFor = (running: () => Idler | undefined): Omit<Fuel, "builds" | "turns"> => ({
  onSlip: (what, line, hook) => {
    const slips = running()?.world.declarations.slips
    if (slips?.length !== 0) return
    const site = new Error()
    Error.captureStackTrace?.(site, hook)
    slips.push({ what, line, site })
  },
  onBuilds: () => end(running() as Idler, `it has built ${number(MAX_IDLE_BUILDS)} steps`),
  onTurns: () => {
    const task = running()
    if (task === undefined) return
    const now = host.now()
    idleMs = task === idler && task.steps === steps ? idleMs + Math.min(now - lookedAt, MAX_GAP_MS) : 0
    ;[idler, steps, lookedAt] = [task, task.steps, now]
    if (idleMs > MAX_IDLE_MS) end(task, "a loop has turned for a second")
  },
  onLap: (isEndless) => {
    const task = running()
    if (task === undefined) return
    task.turns ||= 1
    task.endless ||= isEndless
  },
})
