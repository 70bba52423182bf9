import { eventOf } from "../../history/index.ts"
import {
  type Access,
  answerTo,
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
import { countOf, maskOf, spread, spreadMask, squeeze, squeezeMask, stampOf } from "../stamps.ts"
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
    const { shape, mask } = node
    const { answer, store, spent } = this.outcome(task, node, input)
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
      choice: isChoice(shape.request) ? (input as number) : 0,
      next: task.table.intern(edge.shape, kept),
      store,
      returns: edge.returned !== undefined,
      events: this.monitors.intern(events),
      extras: assignments.length > 0 || reply !== undefined ? { assignments, reply } : undefined,
    }
    this.transitions.push(transition)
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
    } catch (cause) {
      throw faultAt(task, routeTo(node.shape).filter((shape) => shape.task.index === task.index).length, cause)
    }
    if (request.kind !== "timestamp") return nothing
    this.stamped = true
    return { ...nothing, answer: stampOf(input as number) }
  }
}
