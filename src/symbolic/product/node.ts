import type { CallEvent } from "../../dsl/index.ts"
import type { Request } from "../../tasks/index.ts"
import type { Names } from "../names.ts"
import type { Shape } from "../unfolding/index.ts"
import type { HeapSlots } from "./heaps.ts"

/** A shape, with what its names are in the whole state. Without names there is one node per shape. */
export interface Node {
  readonly id: number
  readonly shape: Shape
  readonly names: Names
  readonly kind: Request["kind"]
  /** The slot of the register that its step touches, or -1. */
  readonly cell: number
  /** If that is a field: the name of its node, or else -1. */
  readonly owner: number
  /** For a field or an `alloc`. */
  readonly heap: HeapSlots | undefined
  /** Whether its transitions are indexed by what is in that register. Otherwise they are indexed by choice. */
  readonly reads: boolean
  /** How many steps it offers: 0 if the task has ended or is not followed further. */
  readonly choices: number
  /** For `stampAfter`: the highest rank that the stamp has to follow, or -1. Its choices depend on the state. */
  readonly floor: number | undefined
  /** The id of the process's result, or 0 while it has none. */
  readonly result: number
  /** For a client between calls, once asked for: where each call that it may pick begins. */
  calls: ReadonlyArray<Node> | undefined
  near: Array<Transition | undefined>
  /** The transitions whose index is too large for an array, and those of a quorum. */
  far: Map<number | string, Transition> | undefined
}

/** The call that starts and the one that ends with a step. Interchangeable processes share them, so `process` is 0. */
export interface Events {
  readonly id: number
  readonly list: ReadonlyArray<CallEvent>
  /** Where they take a monitor, by monitor and process, and then by its state. */
  readonly moves: Array<Array<number> | undefined>
}

/** One step of one task, in ids. */
export interface Transition {
  readonly id: number
  readonly from: Node
  /** For an `alloc`, its input. */
  readonly choice: number
  readonly next: number
  /** The id left in the node's register, or -1 if it is not written. */
  readonly store: number
  readonly returns: boolean
  readonly events: Events | undefined
  /** What else it changes. Most steps have none of this. */
  readonly extras: Extras | undefined
  /** If it draws a stamp between others: the rank that they make room at. Its ids are those of the state after that. */
  readonly gap: number | undefined
  /** The slots that say whether the nodes that it touches have been freed. */
  readonly touches: ReadonlyArray<number> | undefined
  /** Present if it ends in the middle of a step: what it comes to with each transition that can follow. */
  readonly sequels: Map<Transition, Transition> | undefined
}

export interface Extras {
  /** Slots and ids, in pairs: the tasks that start, the tickets that are spent, and what `atomically` or `alloc` writes. */
  readonly assignments: ReadonlyArray<number>
  /** If the step ends a sent request: the slot of its reply, and the id to put there unless the ticket is spent. */
  readonly reply: readonly [slot: number, id: number] | undefined
}

/** The id of SPENT in the table of every reply. */
export const SPENT_ID = 1

/** The id that a transition leaves in a register, if it writes it. */
export const storeOf = ({ from, store, extras }: Transition, cell: number): number | undefined => {
  if (from.cell === cell) return store < 0 ? undefined : store
  const assignments = extras?.assignments ?? []
  for (let i = 0; i < assignments.length; i += 2) if (assignments[i] === cell) return assignments[i + 1]
  return undefined
}

const NEAR = 64

export const transitionOf = (node: Node, input: number | string): Transition | undefined =>
  typeof input === "number" && input < NEAR ? node.near[input] : node.far?.get(input)

export const remember = (node: Node, input: number | string, transition: Transition): Transition => {
  if (typeof input === "number" && input < NEAR) {
    while (node.near.length <= input) node.near.push(undefined)
    node.near[input] = transition
  } else node.far = (node.far ?? new Map()).set(input, transition)
  return transition
}
