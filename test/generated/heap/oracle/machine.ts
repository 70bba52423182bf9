import { reachable, type Vertex } from "../../oracle/graph.ts"
import type { Footprint } from "../../oracle/interleavings.ts"
import { upTo } from "../../oracle/memory.ts"
import { bodyOf, type Client, type Field, fieldsOf, type Program, START, sizeOf } from "../program.ts"
import { settle, type Thread } from "./control.ts"
import { type Call, hasRoom } from "./history.ts"
import { type Access, accesses, initialMemory, type Memory } from "./memory.ts"

/** There are no crashes in it: a process that has crashed is one that takes no more steps. */
export interface State {
  readonly memory: Memory
  readonly threads: ReadonlyArray<Thread>
  /** Every call so far, by process. */
  readonly history: ReadonlyArray<ReadonlyArray<Call>>
}

export interface Step extends Footprint, Pick<Access, "isUnsafe" | "node" | "isReuse"> {
  readonly kind: string
  /** The operation that it is a step of. */
  readonly operation?: string
  /** The input of the call that it starts, or `"item"`. */
  readonly input?: unknown
}

export interface Move {
  readonly step: Step
  readonly to: State
}

export type Graph = ReadonlyArray<Vertex<State, Step>>

const MAX_STATES = 3000
const IDLE: Thread = { rest: [], scope: START }

/** The meaning of a program, one move at a time, with no reduction of any kind. */
export class Machine {
  readonly program: Program
  readonly processes: ReadonlyArray<number>
  readonly initial: State
  private readonly fields: ReadonlyArray<Field>
  private readonly texts = new Map<string, number>()
  private readonly numbers = new WeakMap<object, number>()

  constructor(program: Program) {
    this.program = program
    this.processes = upTo(sizeOf(program))
    this.fields = fieldsOf(program)
    this.initial = {
      memory: initialMemory(program),
      threads: this.processes.map((process) => (program.client ? IDLE : settle(bodyOf(program, process).block, START))),
      history: this.processes.map(() => []),
    }
  }

  hasReturned({ threads, history }: State, process: number): boolean {
    const { client } = this.program
    if (threads[process].rest.length > 0) return false
    return (
      client === undefined ||
      history[process].length === client.calls[process] ||
      this.callsOf(client, process).length === 0
    )
  }

  results(state: State): Array<ReadonlyArray<unknown> | null> {
    return this.processes.map((process) =>
      this.program.client || !this.hasReturned(state, process)
        ? null
        : bodyOf(this.program, process).returns.map((name) => state.threads[process].scope[name]),
    )
  }

  isEnd(state: State): boolean {
    return this.processes.filter((process) => !this.hasReturned(state, process)).length <= this.program.crashes
  }

  moves(state: State): Array<Move> {
    const { client } = this.program
    return this.processes.flatMap((process) => {
      if (this.hasReturned(state, process)) return []
      if (client === undefined || state.threads[process].rest.length > 0) return this.steps(state, process)
      return this.picks(state, process, client)
    })
  }

  graph(): Graph {
    const keyOf = ({ memory, threads, history }: State) =>
      [memory, ...threads, history].map((part) => this.number(part)).join()
    return reachable(this.initial, keyOf, (state) => this.moves(state), MAX_STATES)
  }

  /** Stands for the whole text of a part of a state. */
  private number(part: object): number {
    let number = this.numbers.get(part)
    if (number === undefined) {
      const text = JSON.stringify(part)
      number = this.texts.get(text) ?? this.texts.size
      this.texts.set(text, number)
      this.numbers.set(part, number)
    }
    return number
  }

  private callsOf({ operations }: Client, process: number) {
    return operations
      .filter(({ by }) => by === undefined || by.includes(process))
      .flatMap((operation) => {
        const { input = [null] } = operation
        return (input === "item" ? [input] : input).map((given) => ({ ...operation, given }))
      })
  }

  /** The first step of each call that is open to a process. */
  private picks(state: State, process: number, client: Client): Array<Move> {
    const [calls, own] = [state.history.flat(), state.history[process]]
    const id = `${process}.${own.length}`
    const after = calls.filter(({ returned }) => returned !== undefined).map((call) => call.id)
    return this.callsOf(client, process).flatMap(({ name, block, given }) => {
      if (given === "item" && !hasRoom(client, calls)) return []
      const input = given === "item" ? `item of ${id}` : given
      const started = {
        memory: state.memory,
        threads: state.threads.with(process, settle(block, { ...START, x: input })),
        history: state.history.with(process, [...own, { id, name, input, after }]),
      }
      return this.steps(started, process).map(({ step, to }) => ({ step: { ...step, input: given }, to }))
    })
  }

  private steps({ memory, threads, history }: State, process: number): Array<Move> {
    const [statement, ...rest] = threads[process].rest
    const call = history[process].at(-1)
    return this.ways(memory, threads[process]).map(({ memory, scope, ...access }) => {
      const step = { ...access, process, task: 0, started: [], kind: statement?.do ?? "local", operation: call?.name }
      const thread = settle(rest, scope)
      if (call === undefined || thread.rest.length > 0)
        return { step, to: { memory, threads: threads.with(process, thread), history } }
      const own = history[process].with(-1, { ...call, returned: { output: thread.scope.y } })
      return { step, to: { memory, threads: threads.with(process, IDLE), history: history.with(process, own) } }
    })
  }

  private ways(memory: Memory, { rest: [statement], scope }: Thread): Array<Access> {
    if (statement !== undefined && statement.do !== "atomically") return accesses(statement, memory, scope, this.fields)
    let whole: Access = { memory, scope, reads: [], writes: [], isUnsafe: false }
    let thread = settle(statement?.body ?? [], scope)
    while (thread.rest.length > 0) {
      const [part] = this.ways(whole.memory, thread)
      whole = {
        ...part,
        reads: [...whole.reads, ...part.reads],
        writes: [...whole.writes, ...part.writes],
        isUnsafe: whole.isUnsafe || part.isUnsafe,
      }
      thread = settle(thread.rest.slice(1), part.scope)
    }
    return [{ ...whole, scope: thread.scope }]
  }
}
