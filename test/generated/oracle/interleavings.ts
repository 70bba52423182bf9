import { TooLarge } from "./graph.ts"
import { type Machine, nameOf, type State, type Step } from "./machine.ts"

export interface Execution {
  readonly steps: ReadonlyArray<Step>
  /** The processes that crash in place of their next step. */
  readonly crashed: ReadonlyArray<number>
  readonly results: ReadonlyArray<number | null>
  /** False if an assertion failed. */
  readonly complete: boolean
}

const MAX_EXECUTIONS = 1000

/** Every execution of an acyclic program. Crashes are not interleaved: they all come last. */
export const interleavings = (machine: Machine): Array<Execution> => {
  const found: Array<Execution> = []
  const extend = (state: State, steps: ReadonlyArray<Step>): void => {
    const actors = machine.enabled(state)
    const crashed = [...new Set(actors.map(({ process }) => process))]
    if (crashed.length <= machine.program.crashes)
      found.push({ steps, crashed, results: machine.results(state), complete: !machine.hasFailed(state) })
    if (found.length > MAX_EXECUTIONS) throw new TooLarge()
    for (const { step, to } of actors.flatMap((actor) => machine.steps(state, actor))) extend(to, [...steps, step])
  }
  extend({ ...machine.initial, memory: { ...machine.initial.memory, drawn: [] } }, [])
  return found
}

/** What decides whether two steps commute. */
export type Footprint = Pick<Step, "process" | "task" | "started" | "reads" | "writes">

const overwrites = ({ writes = [] }: Footprint, other: Footprint): boolean =>
  writes.some((cell) => other.writes?.includes(cell) || other.reads?.includes(cell))

const depends = (earlier: Footprint, later: Footprint): boolean =>
  (earlier.process === later.process && (earlier.task === later.task || earlier.started.includes(later.task))) ||
  overwrites(earlier, later) ||
  overwrites(later, earlier)

/** For each step, all that come before it, given some that do. */
export const closure = (direct: ReadonlyArray<ReadonlyArray<number>>): Array<Array<number>> => {
  const before: Array<Array<number>> = []
  for (const indices of direct) {
    before.push([...new Set(indices.flatMap((index) => [index, ...before[index]]))].sort((a, b) => a - b))
  }
  return before
}

export const happensBefore = (steps: ReadonlyArray<Footprint>): Array<Array<number>> =>
  closure(steps.map((later, j) => steps.slice(0, j).flatMap((earlier, i) => (depends(earlier, later) ? [i] : []))))

export type Schedule = ReadonlyArray<Pick<Step, "process" | "task" | "kind" | "choice">>

export const scheduleOf = (steps: Schedule): string =>
  steps.map((step) => `${nameOf(step)}:${step.kind}${step.choice ?? ""}`).join(" ")

/** The same order for equivalent executions: always take the lowest task whose step depends on none that is left. */
export const canonical = <S extends Footprint>(steps: ReadonlyArray<S>): Array<S> => {
  const left = [...steps]
  const sorted: Array<S> = []
  while (left.length > 0) {
    const free = left.filter((later, j) => !left.slice(0, j).some((earlier) => depends(earlier, later)))
    const [lowest] = free.sort((a, b) => a.process - b.process || a.task - b.task)
    sorted.push(...left.splice(left.indexOf(lowest), 1))
  }
  return sorted
}
