import type { Random } from "../../math/index.ts"
import type { Task } from "../../tasks/index.ts"

export interface Plan {
  readonly random: Random
  readonly processCount: number
  /** About how many steps a run takes. */
  readonly length: number
  /** The step from which detectors tell the truth and the system is timely. */
  readonly stableAt: number
}

/** Given the plan of one run, picks who takes each step. `ready` is never empty. */
export type Scheduler = (plan: Plan) => (ready: ReadonlyArray<Task>, time: number) => Task
