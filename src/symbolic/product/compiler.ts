import type { ProgramError } from "../../errors/index.ts"
import { eventOf } from "../../history/index.ts"
import {
  type Access,
  answerTo,
  assertDrawn,
  drawsStamp,
  faultAt,
  isAccess,
  isBlind,
  isChoice,
  pollReplies,
  type Reply,
  storedBy,
  UNCHANGED,
} from "../../tasks/index.ts"
import { keyOf } from "../../values/index.ts"
import { around, countOf, maskOf, placeOf, spread, spreadMask, squeeze, squeezeMask, stampOf } from "../stamps.ts"
import { type Edge, routeTo } from "../unfolding/index.ts"
import type { Monitors } from "./monitors.ts"
import { type Node, SPENT_ID, type Transition } from "./node.ts"
import type { Slots, TaskSlot } from "./slots.ts"

interface Outcome {
  readonly answer: unknown
  readonly store: number
  /** The slots of the tickets that the step spends. */
  readonly spent: ReadonlyArray<number>
}

export const faultOf = (task: TaskSlot, node: Node, cause: unknown): ProgramError =>
  faultAt(
    task,
    routeTo(node.shape).filter((shape) => shape.task.index === task.index && !shape.isMidStep).length,
    cause,
  )

/** Turns a step of an automaton into a transition on ids. It runs once for each node and input. */
export class Compiler {
  readonly transitions: Array<Transition> = []
  /** Whether any step has drawn a stamp. */
  stamped = false
  private readonly slots: Slots
  private readonly monitors: Monitors

  constructor(slots: Slots, monitors: Monitors) {
    this.slots = slots
    this.monitors = monitors
  }

  /** `input` is the id in the node's register, the choice, the rank of a new stamp, or the ids of a quorum's replies. */
  compile(task: TaskSlot, node: Node, input: number | string): Transition {
    const { shape } = node
    const place = node.floor === undefined ? undefined : placeOf(node.floor, input as number)
    const gap = place?.ties === false ? place.rank : undefined
    const mask = gap === undefined ? node.mask : spreadMask(node.mask, around(gap))
    const { answer, store, spent } = this.outcome(task, node, place?.rank ?? input)
    const stamps = this.stamped ? mask | maskOf(answer) : 0
    const relative = stamps === 0 ? answer : squeeze(answer, stamps)
    const label = { answer: relative, key: keyOf(relative), held: squeezeMask(mask, stamps), size: countOf(stamps) }
    const edge = task.table.automaton.edge(shape, label)

    const caller = { process: task.process, task: task.index }
    const events = [
      ...(shape.starting && shape.call ? [eventOf("call", { ...caller, ...spread(shape.call, mask) })] : []),
      ...(edge.returned ? [eventOf("return", { ...caller, ...spread(edge.returned, stamps) })] : []),
    ]
    const assignments = [...this.started(task.process, edge, stamps), ...spent.flatMap((slot) => [slot, SPENT_ID])]
    const kept = spreadMask(edge.kept, stamps)
    const replies = edge.shape.status === "done" && shape.object !== undefined
    const reply = replies
      ? ([task.reply, this.slots.valuesAt(task.reply).intern([spread(edge.shape.result, kept)])] as const)
      : undefined
    const transition: Transition = {
      id: this.transitions.length,
      from: node,
      choice: isChoice(shape.request) || place !== undefined ? (input as number) : 0,
      next: task.table.intern(edge.shape, kept),
      store,
      returns: edge.returned !== undefined,
      events: this.monitors.intern(events),
      extras: assignments.length > 0 || reply !== undefined ? { assignments, reply } : undefined,
      gap,
      sequels: edge.shape.isMidStep ? new Map() : undefined,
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
      choice: 0,
      next: part.next,
      store: isOwn && part.store >= 0 ? part.store : start.store,
      returns: part.returns,
      events: this.monitors.intern([...(start.events?.list ?? []), ...(part.events?.list ?? [])]),
      extras: assignments.length > 0 || reply !== undefined ? { assignments, reply } : undefined,
      gap: undefined,
      sequels: part.sequels && new Map(),
    }
    this.transitions.push(transition)
    start.sequels?.set(part, transition)
    return transition
  }

  /** The slots and nodes of the tasks that an edge starts, in pairs. */
  started(process: number, edge: Edge, stamps: number): Array<number> {
    return edge.spawned.flatMap(({ shape, kept }) => {
      const { slot, table } = this.slots.ofTask(process, shape.task.index)
      return [slot, table.intern(shape, spreadMask(kept, stamps))]
    })
  }

  private outcome(task: TaskSlot, node: Node, input: number | string): Outcome {
    const { request } = node.shape
    const nothing = { answer: undefined, store: -1, spent: [] }
    try {
      if (isAccess(request)) {
        const table = this.slots.valuesAt(node.cell)
        const found = table.values[input as number]
        const stored = storedBy(spread<Access>(request, node.mask), found, task.process)
        return {
          answer: isBlind(request) ? undefined : found,
          store: stored === UNCHANGED ? -1 : table.intern(stored),
          spent: [],
        }
      }
      if (isChoice(request)) return { ...nothing, answer: answerTo(request, input as number) }
      if (request.kind === "quorum") {
        const slots = request.tasks.map((index) => this.slots.ofTask(task.process, index).reply)
        const replies = slots.map(
          (slot, i) => this.slots.valuesAt(slot).values[+(input as string).split(",")[i]] as Reply,
        )
        const answer = pollReplies(request.count, replies)
        return { ...nothing, answer, spent: answer === undefined ? [] : slots }
      }
      if (request.kind === "stampAfter") assertDrawn(request.stamps)
    } catch (cause) {
      throw faultOf(task, node, cause)
    }
    if (!drawsStamp(request)) return nothing
    this.stamped = true
    return { ...nothing, answer: stampOf(input as number) }
  }
}
