import { MAX_PROCESSES } from "../../dsl/index.ts"
import { range } from "../../math/index.ts"
import { LimitReached, NEWEST_RANK } from "../limits.ts"
import { type Machine, type Node, type TaskSlot, type Transition, transitionOf } from "../product/index.ts"
import { type Event, type Location, NOWHERE } from "./event.ts"

const locationOf = (slot: number, component = 0): Location => slot * MAX_PROCESSES + component

/** A process's slot is never a register's. */
const STAMP_SOURCE = locationOf(0)

/** The locations whose last writes a step comes after. A write is among them, since writes to one register conflict. */
export const readsOf = (
  { processCount, slots }: Machine,
  task: TaskSlot,
  { cell, shape: { request } }: Node,
): Array<Location> => {
  if (request.kind === "snapshot") return range(processCount).map((process) => locationOf(cell, process))
  if (request.kind === "update") return [locationOf(cell, task.process)]
  if (request.kind === "quorum" && request.tasks.length > 0)
    return request.tasks.map((index) => locationOf(slots.ofTask(task.process, index).reply))
  if (request.kind === "timestamp") return [STAMP_SOURCE]
  return [cell < 0 ? NOWHERE : locationOf(cell)]
}

/** A compare-and-swap that fails only reads. The last step of a sent request also writes its reply. */
export const writesOf = ({ from, store, extras }: Transition, read: Location): Array<Location> => {
  const writes = store >= 0 || from.kind === "timestamp" ? [read] : []
  if (extras?.reply !== undefined) writes.push(locationOf(extras.reply[0]))
  return writes
}

/** Stamps are not renumbered here: each has the rank of its place among the stamps drawn. */
const inputOf = (
  machine: Machine,
  node: Node,
  sources: ReadonlyArray<Event | undefined>,
  choice: number,
): number | string => {
  const { request } = node.shape
  if (request.kind === "quorum")
    return sources
      .slice(0, request.tasks.length)
      .map((source) => `${source?.transition?.extras?.reply?.[1] ?? 0},`)
      .join("")
  if (node.kind === "timestamp") {
    let drawn = 0
    for (let source = sources[0]; source !== undefined; source = source.enablers[0].source) drawn++
    if (drawn === NEWEST_RANK) throw new LimitReached(`an execution draws over ${NEWEST_RANK} stamps`)
    return drawn
  }
  if (node.kind === "snapshot") {
    const table = machine.slots.valuesAt(node.cell)
    return table.intern(sources.map((source, i) => (table.values[source?.transition?.store ?? 0] as Array<unknown>)[i]))
  }
  return node.reads && node.kind !== "update" ? (sources[0]?.transition?.store ?? 0) : choice
}

/** What a step does when it follows these writes. */
export const transitionAfter = (
  machine: Machine,
  task: TaskSlot,
  node: Node,
  sources: ReadonlyArray<Event | undefined>,
  choice: number,
): Transition => {
  const input = inputOf(machine, node, sources, choice)
  return transitionOf(node, input) ?? machine.learn(task, node, input)
}
