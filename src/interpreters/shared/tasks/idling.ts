// Code that runs for long without a step is ended, in a way that it cannot catch for good.

import { host, number } from "../../../base/index.ts"
import type { Fuel, Slip } from "../../../dsl/index.ts"
import type { Declarations } from "./declarations.ts"

const MAX_IDLE_BUILDS = 2_000_000
const MAX_IDLE_MS = 1000
const TURNS_BETWEEN_LOOKS = 1000
/** The time between two looks counts for no more than this, so that a suspended process is not taken for stuck. */
const MAX_GAP_MS = 20

interface Idler {
  readonly world: { readonly declarations: Pick<Declarations, "slips"> }
  turns: number
  endless: boolean
  fail(cause: unknown): unknown
}

/** The cause of such a fault. It takes long to come to, and so is not run again for its steps. */
export class Idling extends Error {}

export class TaskFuel implements Fuel {
  private readonly task: Idler
  private builds = 0
  private turns = 0
  private idleMs = 0
  private lookedAt = 0

  constructor(task: Idler) {
    this.task = task
  }

  /** The task has had an answer. */
  refill(): void {
    this.builds = this.turns = this.idleMs = 0
  }

  build(): void {
    if (++this.builds > MAX_IDLE_BUILDS) this.end(`it has built ${number(MAX_IDLE_BUILDS)} steps`)
  }

  turn(): void {
    if (++this.turns % TURNS_BETWEEN_LOOKS === 0) {
      const now = host.now()
      this.idleMs += Math.min(now - this.lookedAt, MAX_GAP_MS)
      this.lookedAt = now
    }
    if (this.idleMs > MAX_IDLE_MS) this.end("a loop has turned for a second")
  }

  lap(isEndless: boolean): void {
    this.task.turns ||= 1
    this.task.endless ||= isEndless
  }

  slip(what: Slip, line: number, hook: (...given: never) => void): void {
    const { slips } = this.task.world.declarations
    if (slips.length > 0) return
    const site = new Error()
    Error.captureStackTrace?.(site, hook)
    slips.push({ what, line, site })
  }

  private end(what: string): never {
    const cause = new Idling(`${what} without taking a step. Does a loop call read without yield*?`)
    this.task.fail(cause)
    throw cause
  }
}
