import type { Work } from "../../check/index.ts"
import { isProgramError } from "../../errors/index.ts"
import { Random, range } from "../../math/index.ts"
import { ReductionBroken } from "../limits.ts"
import {
  type Machine,
  type Node,
  type NodeTable,
  remember,
  type TaskSlot,
  type Transition,
  transitionOf,
} from "../product/index.ts"

const WALKS = 16
const WALK_LENGTH = 250
const MAX_REFINEMENT_WORK = 1_000_000
/** Guessed values that keep leading to new nodes are ones that no execution gives, so the attempt is dropped. */
const MAX_GROWTH = 1.5
const SPARE_NODES = 64
/** Merging restarts the search, so it has to remove at least this share of the nodes. */
const MIN_GAIN = 0.03

type Rows = Map<Node, ReadonlyArray<Transition | undefined>>

const labelOf = (transition: Transition | undefined, classOf: (node: number) => number): string => {
  if (transition === undefined) return "fault"
  const { next, store, returns, events, extras } = transition
  return `${classOf(next)} ${store} ${returns} ${events?.id} ${extras?.assignments} ${extras?.reply}`
}

/** Splits nodes into classes that behave alike on every input in `rows`. Gives the first node of each one's class. */
const bisimilar = (table: NodeTable, rows: Rows): Array<number> => {
  const group = (keyOf: (node: Node, id: number) => string): Array<number> => {
    const first = new Map<string, number>()
    return table.nodes.map((node, id) => {
      const key = node !== undefined && rows.has(node) ? keyOf(node, id) : `#${id}`
      if (!first.has(key)) first.set(key, id)
      return first.get(key) as number
    })
  }
  let classes = group(({ shape }) => `${shape.spins} ${shape.object?.name} ${shape.after} ${shape.signature}`)
  for (let work = 0; work < MAX_REFINEMENT_WORK; work += table.nodes.length) {
    const before = classes
    classes = group((node, id) => `${before[id]}|${rows.get(node)?.map((row) => labelOf(row, (next) => before[next]))}`)
    if (classes.every((first, id) => first === before[id])) return classes
  }
  return range(table.nodes.length)
}

/**
 * Merges positions that differ only in what the process will never use, such as a dead local variable.
 *
 * Each node is tried on every value its register is known to hold, and nodes that no such value tells apart become
 * one. If the search later gives a merged node a new value, it is tried on all the members, and unless they agree
 * the merge is undone. So a search that finishes has relied on nothing unchecked.
 */
export class Merging {
  active = false
  private readonly machine: Machine
  private readonly classes = new Map<NodeTable, ReadonlyArray<number>>()

  constructor(machine: Machine) {
    this.machine = machine
  }

  /** Merges what it can, unless that takes over `effort` new transitions. Gives true if the search should start again. */
  *attempt(effort: number): Work<boolean> {
    const { machine } = this
    if (this.cost() > effort) return false
    this.wander()
    if (this.cost() > effort) return false
    const tasks = this.distinctTasks()
    const inputsOf = this.knownInputs()

    for (const task of tasks) {
      const rows: Rows = new Map()
      const limit = MAX_GROWTH * task.table.nodes.length + SPARE_NODES
      for (const node of task.table.nodes) {
        if (task.table.nodes.length > limit) return false
        if (node === undefined || node.kind === "quorum" || node.kind === "timestamp") continue
        rows.set(
          node,
          range(inputsOf(node)).map((input) => this.speculate(task, node, input)),
        )
        yield
      }
      this.classes.set(task.table, bisimilar(task.table, rows))
    }
    const all = [...this.classes.values()].flatMap((classes) => classes.map((first, id) => first !== id))
    if (machine.compiler.stamped || all.filter(Boolean).length < MIN_GAIN * all.length) return false
    this.engage()
    return true
  }

  private distinctTasks(): Array<TaskSlot> {
    const { tasks } = this.machine
    return tasks.filter((task, i) => tasks.findIndex(({ table }) => table === task.table) === i)
  }

  /** Counts the inputs of a node, going by the values that registers are known to hold now. */
  private knownInputs(): (node: Node) => number {
    const sizes = this.machine.slots.dictionaries.map(({ masks }) => masks.length)
    return (node) => (node.reads && node.choices > 0 ? (sizes[node.cell] ?? 1) : node.choices)
  }

  /** About how many transitions an attempt would compile. Nodes that hold stamps are never merged. */
  private cost(): number {
    const { stamped, transitions } = this.machine.compiler
    if (stamped) return Number.POSITIVE_INFINITY
    const inputsOf = this.knownInputs()
    const nodes = this.distinctTasks().flatMap(({ table }) => table.nodes)
    return nodes.reduce((sum, node) => sum + (node === undefined ? 0 : inputsOf(node)), -transitions.length)
  }

  /** Random executions show values that a breadth-first search meets only late. */
  private wander(): void {
    const { machine } = this
    const random = new Random(0)
    for (let walk = 0; walk < WALKS; walk++) {
      const state = machine.initial.slice()
      let task = machine.tasks[0]
      for (let i = 0; i < WALK_LENGTH && machine.running(state) > 0; i++) {
        if (random.below(1 + (walk % 4) ** 2) === 0) task = random.pick(machine.tasks)
        const node = machine.ready(state, task)
        if (node === undefined) continue
        machine.step(state, task, machine.transition(state, task, node, random.below(node.choices)), false)
        machine.apply(state)
      }
    }
  }

  /** No execution may ever give this node this input, so a fault here is not yet the program's. */
  private speculate(task: TaskSlot, node: Node, input: number | string): Transition | undefined {
    try {
      return transitionOf(node, input) ?? this.machine.learn(task, node, input)
    } catch (error) {
      if (isProgramError(error)) return undefined
      throw error
    }
  }

  private engage(): void {
    const { machine, classes } = this
    const classOf = (table: NodeTable) => (id: number) => classes.get(table)?.[id] ?? id
    const redirect = (table: NodeTable, transition: Transition): Transition => ({
      ...transition,
      next: classOf(table)(transition.next),
    })
    for (const table of classes.keys()) {
      for (const node of table.nodes) {
        const known = [...(node?.near.entries() ?? []), ...(node?.far ?? [])]
        for (const [input, transition] of known)
          if (node && transition) remember(node, input, redirect(table, transition))
      }
    }
    machine.compile = (task, node, input) => {
      const { table } = task
      const members = (classes.get(table) ?? []).flatMap((first, id) => (first === classOf(table)(node.id) ? id : []))
      if (members.length <= 1) return redirect(table, machine.compiler.compile(task, node, input))
      const labels = members.map((id) => labelOf(this.tryCompile(task, table.nodes[id] as Node, input), classOf(table)))
      if (labels.some((label) => label === "fault" || label !== labels[0])) throw new ReductionBroken("merging")
      return redirect(table, machine.compiler.compile(task, node, input))
    }
    this.active = true
  }

  private tryCompile(task: TaskSlot, node: Node, input: number | string): Transition | undefined {
    try {
      return this.machine.compiler.compile(task, node, input)
    } catch (error) {
      if (isProgramError(error)) return undefined
      throw error
    }
  }
}
