import { MAX_PROCESSES } from "../../dsl/scenario.ts"
import { range } from "../shared/sets.ts"
import type { Machine } from "../symbolic/product/machine.ts"
import type { Transition } from "../symbolic/product/node.ts"
import type { TaskSlot } from "../symbolic/product/slots.ts"

/** The choices of the decision that a process which is going to crash makes before each step. */
export const GO_ON = -1
export const CRASH = -2

/** What a task does next, with the locations that it reads and writes in doing so. */
export interface Action {
  readonly task: TaskSlot
  readonly choice: number
  readonly reads: ReadonlyArray<number>
  readonly writes: ReadonlyArray<number>
  /** Absent from a decision to crash or go on. */
  readonly transition: Transition | undefined
}

const locationOf = (slot: number, component = 0): number => slot * MAX_PROCESSES + component

/** Drawing a stamp writes this location, which as a process's slot is never a register's. */
const STAMP_SOURCE = locationOf(0)

/**
 * A compare-and-swap that fails only reads. Each component of a snapshot object is a location of its own. Every step
 * of a sent request conflicts with a look at a quorum that waits for it.
 */
export const actionOf = (machine: Machine, task: TaskSlot, transition: Transition): Action => {
  const { cell, shape } = transition.from
  const { request } = shape
  const reads: Array<number> = []
  const writes = shape.object === undefined ? [] : [locationOf(task.reply)]
  if (request.kind === "snapshot") reads.push(...range(machine.processCount).map((i) => locationOf(cell, i)))
  else if (request.kind === "update") writes.push(locationOf(cell, task.process))
  else if (request.kind === "timestamp") writes.push(STAMP_SOURCE)
  else if (request.kind === "quorum")
    reads.push(...request.tasks.map((i) => locationOf(machine.slots.ofTask(task.process, i).reply)))
  else if (cell >= 0) (transition.store >= 0 ? writes : reads).push(locationOf(cell))
  return { task, choice: transition.choice, reads, writes, transition }
}

export const decisionOf = (task: TaskSlot, choice: typeof GO_ON | typeof CRASH): Action => ({
  task,
  choice,
  reads: [],
  writes: [],
  transition: undefined,
})

const overlap = (some: ReadonlyArray<number>, others: ReadonlyArray<number>): boolean => {
  for (let i = 0; i < some.length; i++) for (let j = 0; j < others.length; j++) if (some[i] === others[j]) return true
  return false
}

export const dependent = (a: Action, b: Action): boolean =>
  a.task === b.task || overlap(a.writes, b.writes) || overlap(a.writes, b.reads) || overlap(a.reads, b.writes)
