import type { Random } from "../../../base/index.ts"
import type { Task } from "../../shared/index.ts"

export interface Plan {
  readonly random: Random
  readonly processCount: number
  /** About how many steps a run takes. */
  readonly length: number
  /** The step from which detectors tell the truth and the system is timely. */
  readonly stableAt: number
}

/** Given the plan of one run, picks who takes each step. `ready` is never empty. */
export type Scheduler = (plan: Plan) => Picker

export interface Picker {
  (ready: ReadonlyArray<Task>, time: number): Task
  /** How much a task leans to one of its options, for `choose` and for the client of an object. By default, to none. */
  readonly weightOf?: (task: Task, option: number) => number
}
