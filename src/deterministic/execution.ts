import { memoryView } from "../claims/index.ts"
import type { BaseObject, Instance, SettledView } from "../dsl/index.ts"
import type { Step } from "../formats/index.ts"
import type { Call } from "../history/index.ts"
import type { Cell } from "../kernel/index.ts"
import {
  answerTo,
  assertDrawn,
  assertStepEnds,
  choiceCount,
  Declarations,
  initialOf,
  isAccess,
  isBlind,
  isChoice,
  mainProgram,
  nameOf,
  storedBy,
  type Task,
  TaskGroup,
  UNCHANGED,
  type World,
} from "../tasks/index.ts"
import { copy } from "../values/index.ts"
import type { Move } from "./move.ts"
import { StepRecord } from "./record.ts"
import { LATEST, StampOrder } from "./stamp-order.ts"

export interface ExecutionOptions {
  readonly declarations?: Declarations
  /** Keep a record of each step, with or without its source line. */
  readonly record?: "steps" | "sources"
  readonly history?: boolean
  /** Start this process and no other. */
  readonly only?: number
  readonly folding?: World["folding"]
}

/** One execution of the real code, with nothing folded. Whoever holds it decides who takes each step. */
export class Execution {
  readonly instance: Instance
  readonly groups: ReadonlyArray<TaskGroup>
  readonly memory = new Map<string, { readonly cell: Cell; value: unknown }>()
  readonly crashed: Array<number> = []
  readonly silent = new Set<string>()
  /** The base objects that have been sent a request. */
  readonly objects = new Map<string, BaseObject>()
  readonly steps: Array<Step> = []
  /** Times are step numbers. An operation that takes one step starts and ends at the same time. */
  readonly calls: Array<Call> = []
  /** Counts moves. */
  time = 0
  /** Counts changes to what a property can see. */
  version = 0
  /** The bound that has cut a task off, if one has. */
  bound: string | undefined
  /** The first task that an assertion has stopped. */
  failed: Task | undefined
  readonly stamps = new StampOrder()
  private readonly options: ExecutionOptions
  private readonly declarations: Declarations
  private readonly world: { locate: boolean }
  private readonly openCalls = new Map<Task, number>()
  private readyTasks: ReadonlyArray<Task> | undefined
  private latest: { readonly cell: Cell; value: unknown } | undefined
  private unfinished = 0
  /** What the request that was last answered has stored. */
  private stored: unknown

  constructor(instance: Instance, options: ExecutionOptions = {}) {
    this.instance = instance
    this.options = options
    this.declarations = options.declarations ?? new Declarations()
    const world = {
      processCount: instance.processes.length,
      declarations: this.declarations,
      locate: options.record === "sources",
      folding: options.folding,
    }
    this.world = world
    this.groups = instance.processes.map((effect, process) => new TaskGroup(world, mainProgram(process, effect)))
    for (const { main } of options.only === undefined ? this.groups : [this.groups[options.only]]) {
      this.unfinished++
      this.settle(main.start())
    }
  }

  /** Whether every live process has returned. */
  get ended(): boolean {
    return this.unfinished === 0
  }

  /** The tasks that can take a step, by process and then by age. */
  get ready(): ReadonlyArray<Task> {
    this.readyTasks ??= this.groups.flatMap((group, process) =>
      this.crashed.includes(process)
        ? []
        : group.tasks.filter((task) => group.isReady(task) && !this.silent.has(task.program.object?.name ?? "")),
    )
    return this.readyTasks
  }

  /** The live processes that have not returned. */
  get running(): Array<number> {
    return this.groups.flatMap(({ main }, process) =>
      main.status === "done" || this.crashed.includes(process) ? [] : process,
    )
  }

  get results(): Array<unknown> {
    return this.groups.map(({ main }) => copy(main.result))
  }

  view(): SettledView {
    return {
      results: this.results,
      crashed: this.crashed.toSorted((a, b) => a - b),
      ...memoryView(this.groups.length, this.declarations, (cell) => copy(this.slotOf(cell).value)),
    }
  }

  /** The number of answers that the task's step could get. */
  choicesOf({ request }: Task): number {
    return request.kind === "stampAfter" ? this.stamps.choiceCount : choiceCount(request, this.groups.length)
  }

  step(task: Task, choice: number): void {
    const record = this.options.record && new StepRecord(task, choice)
    this.time++
    if (task.starting && this.options.history) this.openCall(task)
    try {
      let requests = 0
      do {
        const answer = this.answer(task, choice, ++requests)
        record?.add(answer, this.stored)
        task.resume(answer)
      } while (task.isMidStep)
    } finally {
      if (record) this.steps.push(record.end())
    }
    if (task.returned !== undefined && this.options.history) this.closeCall(task)
    if (task.status !== "asking" || task.spawned !== undefined) this.settle(task)
  }

  /** Goes on with or without source lines, which cost far more than steps. */
  locate(wanted: boolean): void {
    this.world.locate = wanted
  }

  /** Makes the move, or says why it cannot be made. */
  apply(move: Move): string | undefined {
    if (move.kind === "silence") return this.silence(move.object)
    if (this.groups[move.process] === undefined) return `there is no process ${move.process}`
    if (this.crashed.includes(move.process)) return `process ${move.process} has crashed`
    if (move.kind === "crash") return this.crash(move.process)
    const name = () => nameOf({ process: move.process, index: move.task })
    const task = this.ready.find(({ program }) => program.process === move.process && program.index === move.task)
    if (task === undefined) return `${name()} has no step to take`
    const count = this.choicesOf(task)
    if (!(Number.isInteger(move.choice) && move.choice >= 0 && move.choice < count)) {
      return `${name()} is at a ${task.request.kind}, which has no choice ${move.choice}`
    }
    this.step(task, move.choice)
    return undefined
  }

  private answer(task: Task, choice: number, requests: number): unknown {
    const { request, program } = task
    this.stored = UNCHANGED
    try {
      assertStepEnds(requests)
      if (isAccess(request)) {
        const slot = this.slotOf(request.cell)
        const answer = isBlind(request) ? undefined : copy(slot.value)
        this.stored = storedBy(request, slot.value, program.process)
        if (this.stored !== UNCHANGED) {
          slot.value = this.stored
          this.version++
        }
        return answer
      }
      if (isChoice(request)) return answerTo(request, choice)
      if (request.kind === "timestamp") return this.stamps.draw([], LATEST)
      if (request.kind === "stampAfter") return this.stamps.draw(assertDrawn(request.stamps), choice)
      return request.kind === "quorum" ? this.groups[program.process].poll(request) : undefined
    } catch (cause) {
      throw task.faultHere(cause)
    }
  }

  private crash(process: number): undefined {
    if (this.groups[process].main.status !== "done") this.unfinished--
    this.crashed.push(process)
    this.fault({ process, kind: "crash" })
  }

  private silence(name: string): string | undefined {
    const group = this.objects.get(name)?.group
    if (group === undefined) return `no request has been sent to ${name}`
    const already = [...this.silent].filter((other) => this.objects.get(other)?.group.name === group.name)
    if (already.length >= group.silent) return `at most ${group.silent} of ${group.name} may fall silent`
    this.silent.add(name)
    this.fault({ kind: "silence", register: name })
    return undefined
  }

  private fault(step: Step): void {
    this.time++
    this.version++
    this.readyTasks = undefined
    if (this.options.record) this.steps.push(step)
  }

  private settle(task: Task): void {
    const group = this.groups[task.program.process]
    for (const { object } of task.spawned ?? []) if (object) this.objects.set(object.name, object)
    group.settle(task)
    this.bound ??= group.tasks.find(({ status }) => status === "cut")?.whyStopped
    const failed = this.failed ?? group.tasks.find(({ status }) => status === "failed")
    if (failed !== this.failed) this.version++
    this.failed = failed
    if (task === group.main && task.status === "done") {
      this.unfinished--
      this.version++
    }
    this.readyTasks = undefined
  }

  private slotOf(cell: Cell): { value: unknown } {
    if (this.latest?.cell === cell) return this.latest
    let slot = this.memory.get(cell.name)
    if (slot === undefined) {
      slot = { cell, value: initialOf(cell, this.groups.length) }
      this.memory.set(cell.name, slot)
    }
    this.latest = slot
    return slot
  }

  private openCall(task: Task): void {
    const { process, index } = task.program
    this.openCalls.set(task, this.calls.length)
    this.calls.push({ process, task: index, name: task.call?.name ?? "", input: task.call?.input, start: this.time })
  }

  private closeCall(task: Task): void {
    const at = this.openCalls.get(task) as number
    this.calls[at] = { ...this.calls[at], end: this.time, output: task.returned?.output }
    this.openCalls.delete(task)
  }
}
