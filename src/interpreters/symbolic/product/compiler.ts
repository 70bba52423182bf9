import { ITEMS, keyOf, type ProgramError } from "../../../base/index.ts"
import {
  type Access,
  type Alloc,
  answerTo,
  assertDrawn,
  drawsStamp,
  eventOf,
  faultAt,
  isAccess,
  isBlind,
  isChoice,
  pollReplies,
  type Reply,
  storedBy,
  UNCHANGED,
} from "../../shared/index.ts"
import { localised, NAME_COUNT, type Names, NO_NAMES, named, namesIn, renamed, union } from "../names.ts"
import { around, placeOf } from "../stamps.ts"
import { type Arrival, type Edge, routeTo } from "../unfolding/index.ts"
import type { HeapSlots } from "./heaps.ts"
import { type LocalState, SPENT_ID, type Transition } from "./local-state.ts"
import type { Monitors } from "./monitors.ts"
import type { Slots, TaskSlot } from "./slots.ts"

interface Outcome {
  readonly answer: unknown
  readonly store: number
  /** Slots and ids, in pairs: the tickets that the step spends, or the fields that it sets. */
  readonly assignments: ReadonlyArray<number>
}

export const faultOf = (task: TaskSlot, local: LocalState, cause: unknown): ProgramError =>
  faultAt(
    task,
    routeTo(local.shape).filter(
      (shape) => shape.task.index === task.index && !shape.isMidStep && shape.request.kind !== "pick",
    ).length,
    cause,
  )

const keptOf = ({ kept }: Arrival, names: Names): Names => (kept.length === 0 ? NO_NAMES : kept.map((i) => names[i]))

/** Turns a step of an automaton into a transition on ids. It runs once for each local state and input. */
export class Compiler {
  readonly transitions: Array<Transition> = []
  /** Whether any step has drawn a stamp. */
  stamped = false
  /** Whether any has made an item, or touched a node. */
  hasReferences = false
  private readonly slots: Slots
  private readonly monitors: Monitors

  constructor(slots: Slots, monitors: Monitors) {
    this.slots = slots
    this.monitors = monitors
  }

  /**
   * `input` is the id in the node's register, the choice, the rank of a new stamp, or the ids of a quorum's replies. For
   * an `alloc` or a pick it is a name, plus NAME_COUNT if the node is reused, or for each option before the one picked.
   */
  compile(task: TaskSlot, local: LocalState, input: number | string): Transition {
    const { shape } = local
    this.hasReferences ||= local.heap !== undefined
    const place = local.floor === undefined ? undefined : placeOf(local.floor, input as number)
    const gap = place?.ties === false ? place.rank : undefined
    const held = gap === undefined ? local.names : local.names.map((name) => around(gap)[name])
    const { answer, store, assignments: set } = this.outcome(task, local, place?.rank ?? input)
    const names = this.stamped || this.hasReferences ? union(held, namesIn(answer)) : NO_NAMES
    const given = names.length === 0 ? answer : localised(answer, names)
    const label = {
      answer: given,
      key: keyOf(given),
      held: held.map((name) => names.indexOf(name)),
      size: names.length,
    }
    const edge = task.table.automaton.edge(shape, label)
    const caller = { process: 0, task: task.index }
    const events = [
      ...(shape.starting && shape.call ? [eventOf("call", { ...caller, ...renamed(shape.call, held) })] : []),
      ...(edge.returned ? [eventOf("return", { ...caller, ...renamed(edge.returned, names) })] : []),
    ]
    const assignments = [...this.started(task.process, edge, names), ...set]
    const kept = keptOf(edge, names)
    const replies = edge.shape.status === "done" && shape.object !== undefined
    const reply = replies
      ? ([task.reply, this.slots.valuesAt(task.reply).intern([renamed(edge.shape.result, kept)])] as const)
      : undefined
    const transition: Transition = {
      id: this.transitions.length,
      from: local,
      choice: isChoice(shape.request) || place !== undefined || local.kind === "alloc" ? (input as number) : 0,
      next: task.table.intern(edge.shape, kept),
      store,
      returns: edge.returned !== undefined,
      events: this.monitors.intern(events),
      extras: assignments.length > 0 || reply !== undefined ? { assignments, reply } : undefined,
      gap,
      touches: local.owner < 0 ? undefined : [this.slots.heaps.freedSlot(local.owner)],
      sequels: edge.shape.isMidStep ? new Map() : undefined,
    }
    this.transitions.push(transition)
    return transition
  }

  /** What a client does while no call is open to it. It changes nothing, and is a step only so that it counts as fair. */
  waiting(local: LocalState): Transition {
    const nothing = { events: undefined, extras: undefined, gap: undefined, touches: undefined, sequels: undefined }
    const transition = {
      id: this.transitions.length,
      from: local,
      choice: 0,
      next: local.id,
      store: -1,
      returns: false,
      ...nothing,
    }
    this.transitions.push(transition)
    return transition
  }

  /** The start of a step and its next part, as one transition. */
  join(start: Transition, part: Transition): Transition {
    const isOwn = part.from.cell === start.from.cell
    const assignments = [...(start.extras?.assignments ?? []), ...(part.extras?.assignments ?? [])]
    if (!isOwn && part.store >= 0) {
      const earlier = assignments.findIndex((slot, i) => i % 2 === 0 && slot === part.from.cell)
      assignments.splice(earlier < 0 ? assignments.length : earlier, 2, part.from.cell, part.store)
    }
    const reply = part.extras?.reply
    const transition: Transition = {
      id: this.transitions.length,
      from: start.from,
      choice: start.choice,
      next: part.next,
      store: isOwn && part.store >= 0 ? part.store : start.store,
      returns: part.returns,
      events: this.monitors.intern([...(start.events?.list ?? []), ...(part.events?.list ?? [])]),
      extras: assignments.length > 0 || reply !== undefined ? { assignments, reply } : undefined,
      gap: undefined,
      touches:
        start.from.kind === "alloc" || part.touches === undefined
          ? start.touches
          : [...(start.touches ?? []), ...part.touches],
      sequels: part.sequels && new Map(),
    }
    this.transitions.push(transition)
    start.sequels?.set(part, transition)
    return transition
  }

  /** The slots and local states of the tasks that an edge starts, in pairs. */
  started(process: number, edge: Edge, names: Names): Array<number> {
    return edge.spawned.flatMap((arrival) => {
      const { slot, table } = this.slots.ofTask(process, arrival.shape.task.index)
      return [slot, table.intern(arrival.shape, keptOf(arrival, names))]
    })
  }

  /** A node that is reused may be seen by others, so its fields are written by further requests of the same step. */
  private allocation({ heap, names }: LocalState, { fields }: Alloc, input: number): Outcome {
    const { heaps } = this.slots
    const [name, isReused] = [input % NAME_COUNT, input >= NAME_COUNT]
    const first = heaps.firstOf(name)
    const values = Object.values(renamed(fields, names))

    return {
      answer: [heaps.nodeNamed(name, heap as HeapSlots).face, isReused],
      store: -1,
      assignments: isReused
        ? [heaps.freedSlot(name), 0]
        : values.flatMap((value, i) => [first + i, this.slots.valuesAt(first + i).intern(value)]),
    }
  }

  private outcome(task: TaskSlot, local: LocalState, input: number | string): Outcome {
    const { request } = local.shape
    const nothing = { answer: undefined, store: -1, assignments: [] }
    if (request.kind === "alloc") return this.allocation(local, request, input as number)
    if (request.kind === "pick") {
      const option = Math.floor((input as number) / NAME_COUNT)
      this.hasReferences ||= request.takesItem[option] === true
      const item = request.takesItem[option] ? named((input as number) % NAME_COUNT, ITEMS).face : undefined
      return { ...nothing, answer: [option, item] }
    }
    const found = local.reads ? this.slots.valuesAt(local.cell).read(input as number) : undefined
    try {
      if (isAccess(request)) {
        const table = this.slots.valuesAt(local.cell)

        const stored = storedBy(renamed<Access>(request, local.names), found, task.process)
        return {
          answer: isBlind(request) ? undefined : found,
          store: stored === UNCHANGED ? -1 : table.intern(stored),
          assignments: [],
        }
      }
      if (isChoice(request)) return { ...nothing, answer: answerTo(request, input as number) }
      if (request.kind === "quorum") {
        const slots = request.tasks.map((index) => this.slots.ofTask(task.process, index).reply)
        const replies = slots.map(
          (slot, i) => this.slots.valuesAt(slot).values[+(input as string).split(",")[i]] as Reply,
        )
        const answer = pollReplies(request.count, replies)
        return {
          ...nothing,
          answer,
          assignments: answer === undefined ? [] : slots.flatMap((slot) => [slot, SPENT_ID]),
        }
      }
      if (request.kind === "stampAfter") assertDrawn(request.stamps)
    } catch (cause) {
      throw faultOf(task, local, cause)
    }
    if (!drawsStamp(request)) return nothing
    this.stamped = true
    return { ...nothing, answer: named(input as number) }
  }
}
