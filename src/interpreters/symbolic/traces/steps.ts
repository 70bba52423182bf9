import { range } from "../../../base/index.ts"
import { MAX_PROCESSES } from "../../../dsl/index.ts"
import { drawsStamp } from "../../shared/index.ts"
import { LimitReached, NEWEST_RANK } from "../limits.ts"
import { NAME_COUNT, NEWEST } from "../names.ts"
import {
  type Draws,
  type LocalState,
  type Machine,
  NO_DRAWS,
  storeOf,
  type TaskSlot,
  type Transition,
  transitionOf,
} from "../product/index.ts"
import { placeCount } from "../stamps.ts"
import { type Draft, type Event, type Location, latestDraws, lifted, NOWHERE } from "./event.ts"

const locationOf = (slot: number, component = 0): Location => slot * MAX_PROCESSES + component

/** A process's slot is never a register's. */
const STAMP_SOURCE = locationOf(0)

/** The freed nodes of a heap, the one freed last first, once `write` has changed them. They are one location. */
const freedAfter = (write: Event | undefined): Array<number> => {
  if (write === undefined) return []
  const { from, choice } = write.transition as Transition
  const freed = freedAfter(write.enablers[0].source)
  if (from.kind === "alloc") return freed.filter((name) => name !== choice - NAME_COUNT)
  return freed.includes(from.owner) ? freed : [from.owner, ...freed]
}

/** The locations whose last writes a step comes after. A write is among them, since writes to one register conflict. */
export const readsOf = (
  { processCount, slots }: Machine,
  task: TaskSlot,
  { cell, heap, shape: { request } }: LocalState,
): Array<Location> => {
  if (heap !== undefined && (request.kind === "alloc" || request.kind === "free"))
    return [locationOf(slots.heaps.freedSlot(heap.base + NEWEST))]
  if (request.kind === "snapshot") return range(processCount).map((process) => locationOf(cell, process))
  if (request.kind === "update" || (request.kind === "restore" && request.cell.kind === "snapshot object"))
    return [locationOf(cell, task.process)]
  if (request.kind === "quorum" && request.tasks.length > 0)
    return request.tasks.map((index) => locationOf(slots.ofTask(task.process, index).reply))
  if (drawsStamp(request)) return [STAMP_SOURCE]
  return [cell < 0 ? NOWHERE : locationOf(cell)]
}

/** A compare-and-swap that fails only reads. The last step of a sent request also writes its reply. */
export const writesOf = ({ from, store, extras, choice }: Transition, read: Location): Array<Location> => {
  const writes = store >= 0 || drawsStamp(from) || (from.kind === "alloc" && choice >= NAME_COUNT) ? [read] : []
  if (from.shape.request.kind === "alloc" && choice < NAME_COUNT) {
    const fields = extras?.assignments.slice(-2 * Object.keys(from.shape.request.fields).length) ?? []
    for (let i = 0; i < fields.length; i += 2) writes.push(locationOf(fields[i]))
  }
  if (extras?.reply !== undefined) writes.push(locationOf(extras.reply[0]))
  return writes
}

/** No stamp is dropped here: each has the rank of its place among all that the step knows of. */
const inputOf = (
  { slots }: Machine,
  { process }: TaskSlot,
  local: LocalState,
  sources: ReadonlyArray<Event | undefined>,
  draws: Draws,
  choice: number,
): number | string => {
  const { request } = local.shape
  const idFrom = (source: Event | undefined, slot: number, id = 0) =>
    source === undefined ? 0 : lifted(slots.valuesAt(slot), id, source.draws, draws)
  const stored = (source: Event | undefined) =>
    idFrom(source, local.cell, source?.transition && storeOf(source.transition, local.cell))
  if (request.kind === "quorum") {
    const replies = request.tasks.map((index, i) =>
      idFrom(sources[i], slots.ofTask(process, index).reply, sources[i]?.transition?.extras?.reply?.[1]),
    )
    return replies.map((id) => `${id},`).join("")
  }
  if (drawsStamp(local)) {
    if (draws.order.length === NEWEST_RANK) throw new LimitReached(`an execution draws over ${NEWEST_RANK} stamps`)
    return local.kind === "timestamp" ? draws.order.length : choice
  }
  if (local.kind === "snapshot") {
    const table = slots.valuesAt(local.cell)
    return table.intern(sources.map((source, i) => (table.values[stored(source)] as Array<unknown>)[i]))
  }
  return local.reads && local.kind !== "update" ? stored(sources[0]) : choice
}

/** The position of a step, and the stamps that it knows of, once it has read from `source`. */
const situationOf = (
  { task, local, before, enablers }: Draft,
  source: Event | undefined,
): readonly [LocalState, Draws] => {
  const [previous] = (before[0] ?? { enablers }).enablers
  const draws = latestDraws([...enablers, source])
  return [task.table.locals[lifted(task.table, local.id, previous?.draws ?? NO_DRAWS, draws)] as LocalState, draws]
}

/** How many ways a step can go when it follows `source`. */
export const choicesAfter = (draft: Draft, source: Event | undefined): number => {
  if (draft.local.kind === "alloc") return 1 + freedAfter(source).length
  if (draft.local.floor === undefined) return draft.local.choices
  const [{ floor = -1 }, { order }] = situationOf(draft, source)
  return placeCount(floor, order.length)
}

/** The write that a step of several requests first found at a location. */
const firstSourceOf = ({ enablers, location }: Draft): Event | undefined => {
  let first: Event | undefined
  for (let event = enablers[0]; event.local.shape.isMidStep; event = event.enablers[0])
    if (event.kind === "read" && event.location === location) first = event.source
  return first
}

/** What a step does when its last read follows `source`. `fresh` is the name for a node that it makes. */
export const transitionAfter = (
  machine: Machine,
  draft: Draft,
  source: Event | undefined,
  choice: number,
  fresh: number,
): Transition => {
  const [local, draws] = situationOf(draft, source)
  const sources =
    local.kind === "restore" ? [firstSourceOf(draft)] : [...draft.before.map((read) => read.source), source]
  const input =
    local.kind !== "alloc"
      ? inputOf(machine, draft.task, local, sources, draws, choice)
      : choice === 0
        ? fresh
        : NAME_COUNT + freedAfter(source)[choice - 1]
  return transitionOf(local, input) ?? machine.learn(draft.task, local, input)
}
