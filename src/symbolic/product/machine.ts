import type { HistoryClaim } from "../../claims/index.ts"
import { range } from "../../math/index.ts"
import { assertStepEnds } from "../../tasks/index.ts"
import { LimitReached, MAX_SLOTS, NEWEST_RANK, SymmetryBroken } from "../limits.ts"
import { around, countOf, placeCount } from "../stamps.ts"
import type { Unfolding } from "../unfolding/index.ts"
import { Compiler, faultOf } from "./compiler.ts"
import { Monitors } from "./monitors.ts"
import { type Extras, type Node, remember, SPENT_ID, storeOf, type Transition, transitionOf } from "./node.ts"
import { newState, Slots, type State, type TaskSlot } from "./slots.ts"

/** Sets of processes that are interchangeable. */
export type Groups = ReadonlyArray<ReadonlyArray<number>>

/**
 * The product of the automata, as a step function on states. A step leaves the state alone and lists its changes, so
 * that a search can apply them to packed words. Once every transition is compiled, it runs no user code and
 * allocates nothing.
 */
export class Machine {
  readonly unfolding: Unfolding
  readonly processCount: number
  readonly slots: Slots
  readonly tasks: ReadonlyArray<TaskSlot>
  readonly monitors: Monitors
  readonly compiler: Compiler
  readonly groups: Groups
  readonly initial: State = newState()
  /** Slots and ids, in pairs: what the last step changed. */
  readonly changes = new Int32Array(2 * MAX_SLOTS)
  changeCount = 0
  /** The ranks of the stamps that were alive after the last step, before they were renumbered. */
  survivors = 0
  private readonly scratch: State = newState()

  constructor(unfolding: Unfolding, claims: ReadonlyArray<HistoryClaim> = [], groups: Groups = []) {
    this.unfolding = unfolding
    this.groups = groups
    this.processCount = unfolding.world.processCount
    const owners = range(this.processCount).map(
      (process) => groups.find((group) => group.includes(process))?.[0] ?? process,
    )
    this.slots = new Slots(owners.map((owner) => unfolding.automaton(owner)))
    this.tasks = this.slots.tasks
    this.monitors = new Monitors(claims, this.slots)
    this.compiler = new Compiler(this.slots, this.monitors)
    this.assertAnonymous()
    for (const { process, table } of this.tasks.slice()) {
      table.intern(table.automaton.start.shape, 0)
      const started = this.compiler.started(process, table.automaton.start, 0)
      for (let i = 0; i < started.length; i += 2) this.initial[started[i]] = started[i + 1]
    }
  }

  get slotCount(): number {
    return this.slots.dictionaries.length
  }

  /** The node of a task, if it can take a step. */
  ready(state: State, task: TaskSlot): Node | undefined {
    const node = task.table.nodes[state[task.slot]]
    if (node === undefined || node.choices === 0) return undefined
    if (task.index === 0 || node.shape.after === undefined) return node
    return state[this.slots.ofTask(task.process, node.shape.after).slot] === 0 ? node : undefined
  }

  /** The id of a process's result, or 0 if it has not returned. */
  result(state: State, process: number): number {
    return (this.tasks[process].table.nodes[state[process]] as Node).result
  }

  /** The number of processes that have not returned. */
  running(state: State): number {
    let count = 0
    for (let process = 0; process < this.processCount; process++) if (this.result(state, process) === 0) count++
    return count
  }

  transition(state: State, task: TaskSlot, node: Node, choice: number): Transition {
    const input = node.reads ? state[node.cell] : node.cell >= 0 ? 0 : this.inputOf(state, task, node, choice)
    const transition = transitionOf(node, input) ?? this.learn(task, node, input)
    return transition.sequels === undefined ? transition : this.completed(state, task, transition)
  }

  /** How many steps a node offers in a state. */
  choices(state: State, { choices, floor }: Node): number {
    return floor === undefined ? choices : placeCount(floor, countOf(this.stampsIn(state)))
  }

  /** The ranks of the live stamps. */
  stampsIn(state: State): number {
    const { dictionaries } = this.slots
    let live = 0
    for (let slot = 0; slot < dictionaries.length; slot++) live |= dictionaries[slot].masks[state[slot]]
    return live
  }

  learn(task: TaskSlot, node: Node, input: number | string): Transition {
    const transition = this.compiler.compile(task, node, input)
    this.assertAnonymous()
    return remember(node, input, transition)
  }

  /** Lists the changes of a step. With `canonical`, interchangeable processes are then put in order. */
  step(before: State, task: TaskSlot, transition: Transition, canonical: boolean): void {
    const { next, store, events, extras, gap } = transition
    const state = gap === undefined ? before : this.widened(before, gap)
    this.changeCount = 0
    if (next !== state[task.slot]) this.change(task.slot, next)
    if (store >= 0 && store !== state[transition.from.cell]) this.change(transition.from.cell, store)
    if (events !== undefined) {
      const { running } = this.monitors
      for (let which = 0; which < running.length; which++) {
        const { slot } = running[which]
        this.change(slot, events.moves[which][state[slot]] ?? this.monitors.learn(events, which, state[slot]))
      }
    }
    if (extras !== undefined) this.changeExtras(state, extras)
    if (this.compiler.stamped || (canonical && this.groups.length > 0)) this.normalise(before, state, canonical)
  }

  /** Applies the last step's changes. */
  apply(state: State): void {
    for (let i = 0; i < this.changeCount; i += 2) state[this.changes[i]] = this.changes[i + 1]
  }

  /** Sorts each group of interchangeable processes by node. */
  canonicalise(state: State): void {
    for (const group of this.groups) {
      for (let i = 1; i < group.length; i++) {
        const id = state[group[i]]
        let j = i
        for (; j > 0 && state[group[j - 1]] > id; j--) state[group[j]] = state[group[j - 1]]
        state[group[j]] = id
      }
    }
  }

  /** Follows a step that is made of several requests to its end. No state in between is ever seen. */
  private completed(state: State, task: TaskSlot, opening: Transition): Transition {
    let whole = opening
    for (let requests = 2; whole.sequels !== undefined; requests++) {
      const node = task.table.nodes[whole.next] as Node
      const input = node.reads ? (storeOf(whole, node.cell) ?? state[node.cell]) : 0
      const part = transitionOf(node, input) ?? this.learn(task, node, input)
      try {
        assertStepEnds(requests)
      } catch (cause) {
        throw faultOf(task, opening.from, cause)
      }
      whole = whole.sequels.get(part) ?? this.compiler.join(whole, part)
    }
    return whole
  }

  private widened(state: State, gap: number): State {
    const { scratch, slots } = this
    slots.dictionaries.forEach((dictionary, slot) => {
      scratch[slot] = dictionary.widen(state[slot], around(gap))
    })
    return scratch
  }

  private change(slot: number, id: number): void {
    this.changes[this.changeCount++] = slot
    this.changes[this.changeCount++] = id
  }

  private inputOf(state: State, { process }: TaskSlot, { shape: { request } }: Node, choice: number): number | string {
    if (request.kind !== "quorum") return request.kind === "timestamp" ? NEWEST_RANK : choice
    let input = ""
    for (const index of request.tasks) input += `${state[this.slots.ofTask(process, index).reply]},`
    return input
  }

  private changeExtras(state: State, { assignments, reply }: Extras): void {
    for (let i = 0; i < assignments.length; i += 2) this.change(assignments[i], assignments[i + 1])
    if (reply !== undefined && state[reply[0]] !== SPENT_ID) this.change(reply[0], reply[1])
  }

  /** The changes so far are those from `state`. They become those from `before`, to a state in its one right form. */
  private normalise(before: State, state: State, canonical: boolean): void {
    const { scratch, slotCount } = this
    for (let slot = 0; slot < slotCount; slot++) scratch[slot] = state[slot]
    this.apply(scratch)
    if (this.compiler.stamped) this.renumberStamps(scratch, slotCount)
    if (canonical) this.canonicalise(scratch)
    this.changeCount = 0
    for (let slot = 0; slot < slotCount; slot++) if (scratch[slot] !== before[slot]) this.change(slot, scratch[slot])
  }

  private renumberStamps(state: State, slotCount: number): void {
    const { dictionaries } = this.slots
    const live = this.stampsIn(state)
    this.survivors = live
    if (live === 2 ** (NEWEST_RANK + 1) - 1) throw new LimitReached(`over ${NEWEST_RANK} stamps are alive at once`)
    const belowFirstGap = live & ~(live + 1)
    if (belowFirstGap === live) return
    for (let slot = 0; slot < slotCount; slot++) {
      const dictionary = dictionaries[slot]
      if (dictionary.masks[state[slot]] > belowFirstGap) state[slot] = dictionary.renumber(state[slot], live)
    }
  }

  private assertAnonymous(): void {
    if (this.groups.some(([first]) => this.tasks[first].table.automaton.identified)) throw new SymmetryBroken()
  }
}
