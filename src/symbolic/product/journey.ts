import { choiceOf, EARLIEST, LATEST, type Move } from "../../deterministic/index.ts"
import { drawsStamp } from "../../tasks/index.ts"
import { NEWEST_RANK } from "../limits.ts"
import { placeOf } from "../stamps.ts"
import type { Machine } from "./machine.ts"
import type { Node, Transition } from "./node.ts"
import type { State, TaskSlot } from "./slots.ts"

/** The distinct stamps in order, each as the number of the draw that made it, and how many draws there have been. */
export interface Draws {
  readonly order: ReadonlyArray<number>
  readonly count: number
}

export const NO_DRAWS: Draws = { order: [], count: 0 }

/** The draws after a step from `node`. */
export const drawsAfter = (draws: Draws, node: Node, choice: number): Draws => {
  const { order, count } = draws
  if (!drawsStamp(node)) return draws
  const { rank, ties } = node.floor === undefined ? { rank: order.length, ties: false } : placeOf(node.floor, choice)
  return { order: ties ? order : order.toSpliced(rank, 0, count), count: count + 1 }
}

/** The choice that does in a real execution, where no stamp is ever dropped, what `choice` does at `node`. */
export const realChoice = ({ order, count }: Draws, { floor }: Node, choice: number, countsBack = false): number => {
  if (floor === undefined) return choice
  const { rank, ties } = placeOf(floor, choice)
  if (rank === order.length) return LATEST
  if (choice === 0) return EARLIEST
  const draw = order[ties ? rank : rank - 1]
  return choiceOf({ draw: countsBack ? count - 1 - draw : draw, countsBack, ties })
}

type StepMove = Move & { readonly kind: "step" }

/** Takes steps of a machine from its initial state, and writes them down as the moves of a real execution. */
export class Journey {
  readonly state: State
  readonly moves: Array<StepMove> = []
  /** The same moves, with each stamp named by how long ago it was drawn. */
  private readonly relative: Array<StepMove> = []
  private readonly machine: Machine
  private draws = NO_DRAWS

  constructor(machine: Machine) {
    this.machine = machine
    this.state = machine.initial.slice()
  }

  /** The move that a step from here would be. */
  moveOf(task: TaskSlot, choice: number, countsBack = false): StepMove {
    const node = this.machine.ready(this.state, task) as Node
    return {
      kind: "step",
      process: task.process,
      task: task.index,
      choice: realChoice(this.draws, node, choice, countsBack),
    }
  }

  take(task: TaskSlot, choice: number): StepMove {
    const { machine, state, draws } = this
    const node = machine.ready(state, task) as Node
    const move = this.moveOf(task, choice)
    this.moves.push(move)
    this.relative.push(this.moveOf(task, choice, true))
    machine.step(state, task, machine.transition(state, task, node, choice), false)
    machine.apply(state)
    const { order, count } = drawsAfter(draws, node, choice)
    const rankOf = (i: number) => (node.kind === "timestamp" && i === order.length - 1 ? NEWEST_RANK : i)
    this.draws = { order: order.filter((_, i) => (machine.survivors >>> rankOf(i)) & 1), count }
    return move
  }

  follow(steps: ReadonlyArray<Transition>): void {
    for (const {
      from: { shape },
      choice,
    } of steps)
      this.take(this.machine.slots.ofTask(shape.task.process, shape.task.index), choice)
  }

  /**
   * The moves to here, and those of a cycle from here. A lap keeps the order of stamps, so each either stays for ever
   * or is gone within as many laps as there are ranks. The laps before the moves repeat go into the prefix.
   */
  lasso(cycle: ReadonlyArray<Transition>): { readonly prefix: Array<Move>; readonly cycle: Array<Move> } {
    const { moves, relative } = this
    const laps = cycle.some(({ from }) => from.floor !== undefined) ? 2 * (NEWEST_RANK + 1) : 1
    let start = moves.length
    for (let lap = 0; lap < laps; lap++) this.follow(cycle)
    const repeats = (list: ReadonlyArray<StepMove>, at: number): boolean =>
      list.every((move, i) => i < at || (i - at) % cycle.length !== 0 || move.choice === list[at].choice)
    for (; ; start += cycle.length) {
      const lap = cycle.map((_, i) => [moves, relative].find((list) => repeats(list, start + i))?.[start + i])
      if (lap.every((move) => move !== undefined)) return { prefix: moves.slice(0, start), cycle: lap }
    }
  }
}
