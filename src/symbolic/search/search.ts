import type { Budget, Work } from "../../check/index.ts"
import type { Move } from "../../deterministic/index.ts"
import { range } from "../../math/index.ts"
import { Journey, type Machine, type Node, newState, type State, type TaskSlot } from "../product/index.ts"
import type { Shape } from "../unfolding/index.ts"
import type { Graph } from "./graph.ts"
import type { Inspector } from "./inspector.ts"
import { IntList } from "./int-list.ts"
import { StateStore } from "./state-store.ts"

/** Picks, where it can, one task whose steps are enough to explore from a state. */
export interface AmpleSets {
  /** A number that grows whenever an earlier answer may have become wrong. */
  readonly knowledge: number
  /** The number of such a task, or -1. */
  pick(state: State): number
  isEnough(state: State, task: TaskSlot): boolean
}

export interface Parts {
  readonly machine: Machine
  readonly inspector: Inspector
  /** A search has at most one of these two. */
  readonly graph?: Graph
  readonly partialOrder?: AmpleSets
  readonly parallel?: boolean
}

type Option = readonly [task: TaskSlot, node: Node, choice: number]

/** A breadth-first search of a machine's states. It is advanced a little at a time by whoever owns it. */
export class Search {
  readonly store: StateStore
  readonly machine: Machine
  readonly inspector: Inspector
  readonly graph: Graph | undefined
  transitions = 0
  /** Whether a partial-order reduction has ever left a step out. */
  wasReduced = false
  /** The number of states expanded. */
  head = 0
  /** Suspect shapes that were met, each with a state that holds it. */
  private readonly met: Array<readonly [Shape, index: number]> = []
  private readonly partialOrder: AmpleSets | undefined
  private readonly state: State = newState()
  /** States and tasks, in pairs: where only that task's steps were explored. */
  private reduced = new IntList()
  private current = 0
  private reviewedAt = -1
  private nextReview = 1024

  constructor({ machine, inspector, graph, partialOrder, parallel }: Parts, budget: Budget) {
    this.machine = machine
    this.inspector = inspector
    this.graph = graph
    this.partialOrder = partialOrder
    const onStored = graph && ((index: number) => graph.targets.push(index))
    this.store = new StateStore(machine.initial, machine.slotCount, { budget, parallel, onStored })
  }

  /** Expands up to `count` states. Gives false once there is nothing left to explore. */
  advance(count: number): boolean {
    const { store } = this
    for (let left = count; left > 0; left--) {
      if (this.head === store.size) store.flush()
      if (this.head === store.size) return this.review()
      const met = this.met.length
      this.expand(this.head++)
      if (this.met.length > met) break
    }
    if (this.head >= this.nextReview) this.review()
    return true
  }

  /** Finds out whether the suspect shapes that have been met lie in loops that do not fold. */
  *probe(): Work<void> {
    const { tasks, unfolding } = this.machine
    for (const [shape, index] of this.met.splice(0)) {
      const sketches: Array<string> = []
      const { moves, state } = this.pathTo(index, (passed) => sketches.push(this.sketchOf(passed)))
      const task = tasks.find(({ table, slot }) => table.nodes[state[slot]]?.shape === shape)
      if (task === undefined) continue
      const lap = moves.slice(sketches.lastIndexOf(this.sketchOf(state)))
      const isLap =
        sketches.includes(this.sketchOf(state)) &&
        lap.some((move) => move.kind === "step" && move.process === task.process)
      yield* unfolding.probe(shape, { moves, task, lap: isLap ? lap : undefined })
    }
  }

  /** A shortest path found to a state. It ends in the state that its moves really lead to, before any symmetry. */
  pathTo(index: number, passing?: (state: State) => void): Journey {
    const { machine, store } = this
    const path: Array<number> = []
    for (let at = index; at > 0; at = store.parentOf(at)) path.push(at)
    const journey = new Journey(machine)
    const [{ state }, wanted, tried] = [journey, newState(), newState()]
    const leadsThere = ([task, node, choice]: Option): boolean => {
      machine.step(state, task, machine.transition(state, task, node, choice), false)
      tried.set(state.subarray(0, machine.slotCount))
      machine.apply(tried)
      machine.canonicalise(tried)
      return tried.subarray(0, machine.slotCount).every((id, slot) => id === wanted[slot])
    }
    for (const next of path.reverse()) {
      passing?.(state)
      store.load(next, wanted)
      const option = this.optionsAt(state).find(leadsThere)
      if (option === undefined) throw new Error("waitfree has lost the path to a state; please report this")
      journey.take(option[0], option[2])
    }
    return journey
  }

  /** Puts a stored state into `state`, and takes note that it is the one being looked at. */
  load(index: number, state: State): void {
    this.current = index
    this.store.load(index, state)
  }

  /** The ways to the state that was last looked at, and one step on. If that threw a fault, one of them shows it. */
  *routesHere(): Generator<ReadonlyArray<Move>> {
    const journey = this.pathTo(this.current)
    yield journey.moves
    for (const [task, , choice] of this.optionsAt(journey.state)) yield [...journey.moves, journey.moveOf(task, choice)]
  }

  private optionsAt(state: State): Array<Option> {
    const { machine } = this
    return machine.tasks.flatMap((task) => {
      const node = machine.ready(state, task)
      return node === undefined ? [] : range(machine.choices(state, node)).map((choice): Option => [task, node, choice])
    })
  }

  private expand(index: number): void {
    const { machine, state, partialOrder } = this
    this.load(index, state)
    const running = machine.running(state)
    this.inspector.inspect(state, index, running)
    if (machine.slots.hasStopped) this.inspector.noteStopped(state, index, running)
    if (running > 0) {
      if (machine.unfolding.suspects.size > 0) this.meetSuspects(index)
      const only = partialOrder === undefined ? -1 : partialOrder.pick(state)
      if (only < 0) this.stepAll(index, -1)
      else {
        this.wasReduced = true
        this.reduced.push(index)
        this.reduced.push(only)
        this.stepTask(index, machine.tasks[only])
      }
    }
    this.graph?.closeState()
  }

  /** A state's registers and the steps that its tasks are about to take, without what else they remember. */
  private sketchOf(state: State): string {
    const { tasks, slotCount, monitors } = this.machine
    const sketch: Array<unknown> = [...state.subarray(0, slotCount)]
    for (const { table, slot } of tasks) sketch[slot] = table.nodes[state[slot]]?.shape.signature
    for (const { slot } of monitors.running) sketch[slot] = 0
    return sketch.join()
  }

  private meetSuspects(index: number): void {
    for (const { table, slot } of this.machine.tasks) {
      const shape = table.nodes[this.state[slot]]?.shape
      if (shape !== undefined && this.machine.unfolding.suspects.delete(shape)) this.met.push([shape, index])
    }
  }

  private stepAll(index: number, except: number): void {
    const { tasks } = this.machine
    for (let i = 0; i < tasks.length; i++) if (i !== except) this.stepTask(index, tasks[i])
  }

  private stepTask(index: number, task: TaskSlot): void {
    const { machine, state, graph } = this
    const node = machine.ready(state, task)
    if (node === undefined) return
    for (let choice = 0, count = machine.choices(state, node); choice < count; choice++) {
      const transition = machine.transition(state, task, node, choice)
      machine.step(state, task, transition, true)
      this.transitions++
      if (graph !== undefined) graph.labels.push(transition.id)
      else if (machine.changeCount === 0) continue
      this.store.offer(index, machine.changes, machine.changeCount)
    }
  }

  /** Explores more from each reduced state whose reduction no longer holds. Gives false if nothing had changed. */
  private review(): boolean {
    const { partialOrder, machine, state, reduced } = this
    this.nextReview = 2 * this.head
    const knowledge = partialOrder?.knowledge
    if (partialOrder === undefined || knowledge === this.reviewedAt) return false
    this.reviewedAt = knowledge as number
    this.reduced = new IntList()
    for (let i = 0; i < reduced.length; i += 2) {
      const index = reduced.items[i]
      const before = reduced.items[i + 1]
      this.load(index, state)
      const only = partialOrder.isEnough(state, machine.tasks[before]) ? before : partialOrder.pick(state)
      if (only < 0) this.stepAll(index, before)
      else {
        if (only !== before) this.stepTask(index, machine.tasks[only])
        this.reduced.push(index)
        this.reduced.push(only)
      }
    }
    return true
  }
}
