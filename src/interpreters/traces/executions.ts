import { type Action, dependent } from "./action.ts"
import { HappensBefore } from "./happens-before.ts"
import type { Path } from "./path.ts"
import { type Branch, schedule } from "./wakeup-tree.ts"

/** One point of the current execution. */
interface Frame {
  readonly todo: Array<Branch>
  /** Actions such that every trace that could begin with one, from here, has been given already. */
  readonly asleep: Array<Action>
}

/** At the end of an execution, schedules the reversal of each race in it, and each choice not taken. */
const scheduleAlternatives = (path: Path, order: HappensBefore, frames: ReadonlyArray<Frame>): void => {
  const { events } = order
  const instead = (at: number, action: Action): void => {
    const sequence: Array<Action> = []
    for (let i = at + 1; i < events.length; i++) if (!order.precedes(at, i)) sequence.push(events[i].action)
    sequence.push(action)
    schedule(frames[at].todo, frames[at].asleep, sequence)
  }
  events.forEach(({ action, options, races }, index) => {
    for (const race of races) {
      const sameRegister = events[race].action.transition?.from.cell === action.transition?.from.cell
      instead(race, sameRegister ? path.hadItFound(action, events[race].found) : action)
    }
    for (const option of options) if (option.choice !== action.choice) instead(index, option)
  })
}

/**
 * Gives each maximal execution of `path`, or just one for each trace. The order that it yields, like the path, is
 * only good until it is resumed.
 *
 * This is the optimal dynamic partial-order reduction of Abdulla, Aronis, Jonsson and Sagonas, with wakeup trees. Two
 * answers to one choice are treated as a race, so that no trace is started twice and none is abandoned.
 */
export function* executions(path: Path, everyInterleaving: boolean): Generator<HappensBefore> {
  const { machine } = path
  const order = new HappensBefore(machine)
  const frames: Array<Frame> = []

  const open = (todo: Array<Branch>, asleep: Array<Action>): boolean => {
    for (const task of machine.tasks) {
      if (todo.length > 0 && !everyInterleaving) break
      const options = path.optionsOf(task)
      for (const action of everyInterleaving ? options : options.slice(0, 1)) todo.push({ action, rest: [] })
      // A decision to crash is no step, so it is made at once and not interleaved.
      if (everyInterleaving && options[0]?.transition === undefined && options.length > 0) {
        todo.splice(0, todo.length - options.length)
        break
      }
    }
    frames.push({ todo, asleep })
    return todo.length > 0
  }

  if (!open([], [])) yield order
  while (frames.length > 0) {
    const frame = frames[frames.length - 1]
    const branch = frame.todo.shift()
    if (branch === undefined) {
      frames.pop()
      if (frames.length === 0) return
      frames[frames.length - 1].asleep.push(order.events[order.events.length - 1].action)
      order.pop()
      path.pop()
      continue
    }
    const options = path.optionsOf(branch.action.task)
    const action = options.find(({ choice }) => choice === branch.action.choice) as Action
    order.push(action, options, path.state[action.transition?.from.cell ?? -1] ?? 0)
    path.push(action)
    if (
      open(
        branch.rest,
        frame.asleep.filter((sleeper) => !dependent(sleeper, action)),
      )
    )
      continue
    if (!everyInterleaving) scheduleAlternatives(path, order, frames)
    yield order
  }
}
