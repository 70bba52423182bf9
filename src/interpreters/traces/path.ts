import { UsageError } from "../../dsl/errors.ts"
import { nameOf } from "../shared/faults.ts"
import { range } from "../shared/sets.ts"
import type { Machine } from "../symbolic/product/machine.ts"
import type { Node, Transition } from "../symbolic/product/node.ts"
import { newState, type State, type TaskSlot } from "../symbolic/product/slots.ts"
import { spinAdvice } from "../symbolic/search/inspector.ts"
import { type Action, actionOf, CRASH, decisionOf, GO_ON } from "./action.ts"

const MAX_STEPS_PER_TASK = 10_000

/** A task after some steps of the path. */
interface Progress {
  readonly steps: number
  readonly status: "going" | "decided" | "crashed" | "came round"
}

const FRESH: Progress = { steps: 0, status: "going" }

interface Undo {
  readonly task: TaskSlot
  readonly progress: Progress
  /** Slots and their earlier ids, in pairs. */
  readonly changes: ReadonlyArray<number>
  readonly visited: Map<unknown, number> | undefined
  readonly shape: unknown
}

/**
 * One execution of a machine, which can be extended and taken back. A task that comes back to a position more than
 * `laps` times stops there; since that depends on the task alone, it does not disturb which steps commute.
 */
export class Path {
  readonly machine: Machine
  readonly state: State
  private readonly victims: ReadonlyArray<number>
  private readonly laps: number
  private readonly progress: Array<Progress | undefined> = []
  /** For each task, how often it has left each shape. */
  private readonly departures: Array<Map<unknown, number> | undefined> = []
  private readonly undos: Array<Undo> = []
  private readonly actions: Array<Action | undefined> = []
  private readonly scratch = newState()

  /** Each of the `victims` decides before every step whether to crash. */
  constructor(machine: Machine, victims: ReadonlyArray<number>, laps: number) {
    this.machine = machine
    this.victims = victims
    this.laps = laps
    this.state = machine.initial.slice()
  }

  /** Whether the processes that were to crash have done so. */
  get crashedAsPlanned(): boolean {
    return this.victims.every((process) => this.progress[process]?.status === "crashed")
  }

  /** Why some task has not reached its end, at a point where none can move. */
  get whyCut(): string | undefined {
    for (const task of this.machine.tasks) {
      const { status, steps } = this.progress[task.slot] ?? FRESH
      const shape = task.table.nodes[this.state[task.slot]]?.shape
      if (shape === undefined || shape.status === "done" || status === "crashed") continue
      if (shape.status === "cut") return `${nameOf(task)} stops at the scenario's bound (${shape.bound})`
      if (shape.spins) return spinAdvice(nameOf(task))
      if (steps >= MAX_STEPS_PER_TASK) return `${nameOf(task)} is stopped after ${steps.toLocaleString("en")} steps`
      if (status === "came round")
        return `${nameOf(task)} can loop, and is stopped when it comes back to a position it has been in`
    }
    return undefined
  }

  /** What a task can do next: nothing, one action, or the alternatives of a choice. */
  optionsOf(task: TaskSlot): ReadonlyArray<Action> {
    const { status, steps } = this.progress[task.slot] ?? FRESH
    const node = this.machine.ready(this.state, task)
    if (node === undefined || status === "crashed" || status === "came round" || steps >= MAX_STEPS_PER_TASK) return []
    if (this.victims.includes(task.process)) {
      if (task.index > 0)
        throw new UsageError({ message: "traces cannot crash a process that has background tasks; set crashes to 0" })
      if (status === "going") return [decisionOf(task, GO_ON), decisionOf(task, CRASH)]
    }
    if (node.choices === 1) return [this.action(this.state, task, node, 0)]
    return range(node.choices).map((choice) => this.action(this.state, task, node, choice))
  }

  /** The same step, had it found `id` in its register. Only a compare-and-swap changes what it touches. */
  hadItFound(action: Action, id: number): Action {
    const node = action.transition?.from
    if (node?.kind !== "compareAndSwap") return action
    this.scratch[node.cell] = id
    return this.action(this.scratch, action.task, node, 0)
  }

  push({ task, choice, transition }: Action): void {
    const progress = this.progress[task.slot] ?? FRESH
    if (transition === undefined) {
      this.undos.push({ task, progress, changes: [], visited: undefined, shape: undefined })
      this.progress[task.slot] = { steps: progress.steps, status: choice === CRASH ? "crashed" : "decided" }
      return
    }
    const { machine, state } = this
    machine.step(state, task, transition, false)
    const changes: Array<number> = []
    for (let i = 0; i < machine.changeCount; i += 2) changes.push(machine.changes[i], state[machine.changes[i]])
    machine.apply(state)
    const visited = this.departures[task.slot] ?? new Map<unknown, number>()
    const { shape } = transition.from
    this.departures[task.slot] = visited.set(shape, (visited.get(shape) ?? 0) + 1)
    const cameRound = (visited.get(task.table.nodes[transition.next]?.shape) ?? 0) > this.laps
    this.undos.push({ task, progress, changes, visited, shape })
    this.progress[task.slot] = { steps: progress.steps + 1, status: cameRound ? "came round" : "going" }
  }

  pop(): void {
    const { task, progress, changes, visited, shape } = this.undos.pop() as Undo
    this.progress[task.slot] = progress
    for (let i = 0; i < changes.length; i += 2) this.state[changes[i]] = changes[i + 1]
    visited?.set(shape, (visited.get(shape) as number) - 1)
  }

  private action(state: State, task: TaskSlot, node: Node, choice: number): Action {
    const transition: Transition = this.machine.transition(state, task, node, choice)
    this.actions[transition.id] ??= actionOf(this.machine, task, transition)
    return this.actions[transition.id] as Action
  }
}
