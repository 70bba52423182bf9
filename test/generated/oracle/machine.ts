import { BASE_OBJECTS, bodyOf, digest, type Program, resultOf, type Section, START, uses } from "../program.ts"
import { reachable, type Vertex } from "./graph.ts"
import { type Access, accesses, type Memory, upTo } from "./memory.ts"
import { Control, type Invocation, type Settled, type Task } from "./task.ts"

/** A process's own task comes first, then those it started, in order. `object` serves the task if it is a request. */
type Tasks = ReadonlyArray<{ readonly task: Task; readonly object: number | null }>

export interface State {
  readonly memory: Memory
  readonly processes: ReadonlyArray<Tasks>
  /** Bit sets. */
  readonly crashed: number
  readonly silent: number
}

export interface Actor {
  readonly process: number
  readonly task: number
}

export interface Step extends Actor, Omit<Access, "memory" | "variables"> {
  readonly call: Invocation | null
  readonly returned: Settled["returned"]
  /** An operation returned, or the task ended. */
  readonly progress: boolean
  /** An assertion was run, in the step or before the task's next. */
  readonly asserted: boolean
  /** The stamps that are left after it, before they are renumbered. */
  readonly stamps: ReadonlyArray<number>
  /** The tasks that this step started. */
  readonly started: ReadonlyArray<number>
}

/** A move without a step is a crash, or a base object falling silent. */
export interface Move<To = State, By = Step> {
  readonly step?: By
  readonly to: To
}

export const has = (set: number, member: number): boolean => ((set >> member) & 1) === 1
export const sizeOf = (set: number): number => (set === 0 ? 0 : (set & 1) + sizeOf(set >> 1))
export const nameOf = ({ process, task }: Actor): string => `${process}.${task}`

const hasEnded = ({ task }: Tasks[number]): boolean => task.frames.length === 0

const STAMP = /#-?[\d.]+/g

const stampsIn = (text: string): Array<string> =>
  [...new Set(text.match(STAMP))].sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)))

/** Only the order of stamps counts, so number them from 0 in the state's text. */
const renumber = (state: State): State => {
  const text = JSON.stringify(state)
  const stamps = stampsIn(text)
  if (stamps.every((stamp, rank) => stamp === `#${rank}`)) return state
  return JSON.parse(text.replace(STAMP, (stamp) => `#${stamps.indexOf(stamp)}`))
}

/** One way for a task's step to go, and where that leaves the task. */
interface Way extends Omit<Access, "variables"> {
  readonly settled: Settled
}

/** The meaning of a program, one move at a time, with no reduction of any kind. */
export class Machine {
  readonly program: Program
  readonly n: number
  readonly initial: State
  /** Whether an assertion is run before any step. */
  readonly assertsAtOnce: boolean
  /** Whether a fair cycle has been found that no source of stamps could follow. */
  hasImpossibleCycles = false
  private readonly control = new Control()
  private readonly texts = new Map<string, number>()
  private readonly numbers = new WeakMap<Tasks, number>()
  private readonly stamped: boolean

  constructor(program: Program) {
    this.program = program
    this.n = program.processes.length
    this.stamped = uses(program, "timestamp", "stampAfter", "weakTimestamp")
    const registers = upTo(program.registers)
    const mains = upTo(this.n).map((self) => this.control.start(bodyOf(program, self).block, START, self))
    this.assertsAtOnce = mains.some((main, self) => this.asserts(main, self))
    this.initial = {
      memory: {
        registers: registers.map(() => 0),
        components: Array(this.n).fill(0),
        stamps: registers.map(() => null),
      },
      processes: mains.map(({ task, spawns }, self) => [{ task, object: null }, ...this.start(spawns, self)]),
      crashed: 0,
      silent: 0,
    }
  }

  results(state: State): Array<number | null> {
    return state.processes.map(([main], process) =>
      hasEnded(main) ? (resultOf(bodyOf(this.program, process), main.task.variables) ?? null) : null,
    )
  }

  isEnd(state: State): boolean {
    return state.processes.every(([main], process) => hasEnded(main) || has(state.crashed, process))
  }

  /** Whether a process has crashed with no step left to take. Only a run alone allows that. */
  hasLateCrash(state: State): boolean {
    return state.processes.some((tasks, process) => has(state.crashed, process) && tasks.every(hasEnded))
  }

  hasFailed(state: State): boolean {
    return state.processes.some((tasks) => tasks.some(({ task }) => task.failed))
  }

  /** The processes that have a task in a section of that name, crashed or not. */
  inside(state: State, name: Section): Array<number> {
    const isInside = ({ task }: Tasks[number]) =>
      this.control.around(task).some((owner) => owner.do === "section" && owner.name === name)
    return upTo(this.n).filter((process) => state.processes[process].some(isInside))
  }

  /** The name of the outermost operation that a task is in. */
  operationOf(state: State, { process, task }: Actor): string | undefined {
    return this.control.around(state.processes[process][task].task).find((owner) => owner.do === "operation")?.name
  }

  /** The tasks that can take a step. */
  enabled(state: State): Array<Actor> {
    return state.processes.flatMap((tasks, process) =>
      tasks.flatMap((entry, task) => {
        if (has(state.crashed, process) || hasEnded(entry) || entry.task.failed) return []
        if (entry.object === null) return [{ process, task }]
        const queued = tasks.slice(0, task).some((earlier) => earlier.object === entry.object && !hasEnded(earlier))
        return has(state.silent, entry.object) || (queued && this.program.objects.ordered) ? [] : [{ process, task }]
      }),
    )
  }

  steps(state: State, { process, task: index }: Actor): Array<Required<Move>> {
    const tasks = state.processes[process]
    const { task, object } = tasks[index]
    return this.ways(state, process, task).map(({ memory, settled, ...access }) => {
      const { task: after, spawns, returned } = settled
      const asserted = this.asserts(settled, process)
      const next = [...tasks.with(index, { task: after, object }), ...this.start(spawns, process)]
      const to = { ...state, memory, processes: state.processes.with(process, next) }
      const progress = returned !== undefined || hasEnded(next[index])
      const started = spawns.map((_, i) => tasks.length + i)
      const stamps = this.stamped ? stampsIn(JSON.stringify(to)).map((stamp) => Number(stamp.slice(1))) : []
      return {
        step: { process, task: index, call: task.calling, returned, progress, asserted, started, stamps, ...access },
        to: this.stamped ? renumber(to) : to,
      }
    })
  }

  /** Every step, every crash up to `crashes` in all, and every silence that the program allows. */
  moves(state: State, crashes: number): Array<Move> {
    if (this.isEnd(state)) return []
    const failures = (kind: "crashed" | "silent", members: number, most: number): Array<Move> =>
      upTo(sizeOf(state[kind]) < most ? members : 0)
        .filter((member) => !has(state[kind], member))
        .map((member) => ({ to: { ...state, [kind]: state[kind] | (1 << member) } }))
    return [
      ...this.enabled(state).flatMap((actor) => this.steps(state, actor)),
      ...failures("crashed", this.n, crashes),
      ...failures("silent", BASE_OBJECTS, this.program.objects.silent),
    ]
  }

  graph(crashes: number): Array<Vertex<State>> {
    return reachable(
      this.initial,
      (state) => this.keyOf(state),
      (state) => this.moves(state, crashes),
    )
  }

  /** The whole state as text, with a number standing for the text of each process. */
  keyOf({ memory, processes, crashed, silent }: State): string {
    const numbers = processes.map((tasks) => this.numbers.get(tasks) ?? this.number(tasks))
    return `${memory.registers} ${memory.components} ${memory.stamps} ${numbers} ${crashed} ${silent}`
  }

  private number(tasks: Tasks): number {
    const text = JSON.stringify(tasks)
    const number = this.texts.get(text) ?? this.texts.size
    this.texts.set(text, number)
    this.numbers.set(tasks, number)
    return number
  }

  private start(spawns: Settled["spawns"], self: number): Tasks {
    return spawns.map((spawn) => ({ task: this.control.spawn(spawn, self).task, object: spawn.object }))
  }

  private asserts({ asserted, spawns }: Settled, self: number): boolean {
    return asserted || spawns.some((spawn) => this.control.spawn(spawn, self).asserted)
  }

  private ways(state: State, self: number, task: Task): Array<Way> {
    const { memory } = state
    const statement = this.control.next(task)
    if (this.control.isLeaving(task)) return [{ kind: "leave", memory, settled: this.control.close(task, self) }]
    if (statement?.do === "section")
      return [{ kind: "enter", memory, settled: this.control.open(task, self, statement.body) }]
    if (statement?.do === "atomically")
      return [this.atomically(state, self, this.control.open(task, self, statement.body))]
    return this.accesses(state, self, task).map(({ variables, ...access }) => ({
      ...access,
      settled: this.control.resume(task, self, variables),
    }))
  }

  /** Runs a task alone until it is out of the block that it has just opened, and makes one step of all that. If it fails, memory stays. */
  private atomically(state: State, self: number, opened: Settled): Way {
    let whole: Way = { kind: "atomically", memory: state.memory, settled: opened }
    const goesOn = ({ task }: Settled) =>
      !task.failed && this.control.around(task).some((owner) => owner.do === "atomically")
    while (goesOn(whole.settled)) {
      const [{ memory, settled, reads = [], writes = [] }] = this.ways(
        { ...state, memory: whole.memory },
        self,
        whole.settled.task,
      )
      whole = {
        kind: whole.kind,
        memory,
        settled: { ...settled, asserted: settled.asserted || whole.settled.asserted },
        reads: reads.concat(whole.reads ?? []),
        writes: writes.concat(whole.writes ?? []),
      }
    }
    return whole.settled.task.failed ? { ...whole, memory: state.memory } : whole
  }

  private accesses(state: State, self: number, task: Task): Array<Access> {
    const { memory, processes } = state
    const statement = this.control.next(task)
    if (statement === undefined) return [{ kind: "local", memory }]
    if (statement.do !== "quorum")
      return accesses(statement, memory, task.variables, self, () => stampsIn(JSON.stringify(state)).length)
    const answered = processes[self].slice(-statement.requests.length).filter(hasEnded)
    if (answered.length < statement.count) return [{ kind: "quorum", memory }]
    const answer = digest(answered.map((request) => request.task.variables.a))
    return [{ kind: "quorum", memory, variables: { ...task.variables, [statement.into]: answer } }]
  }
}
