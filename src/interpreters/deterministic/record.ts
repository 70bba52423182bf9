import { keyOf, nameOfDescription, ownerOf, type Step, toJson } from "../../base/index.ts"
import { type Alloc, isAccess, isChoice, opensStep, type Request, type Task, UNCHANGED } from "../shared/index.ts"

export const NOT_DATA = "(not data)"

/** An option or a result may be an Effect or a function, which a report can only show as `instead`. */
export const shown = (value: unknown, instead: string): unknown => {
  const given = value as { readonly pipe?: unknown; readonly _tag?: unknown } | undefined
  try {
    keyOf(given)
    return typeof given?.pipe === "function" && given._tag === undefined ? instead : given
  } catch {
    return instead
  }
}

const argumentOf = (request: Request): unknown => {
  if (request.kind === "compareAndSwap") return [request.expected, request.value]
  if (request.kind === "fetchAndAdd") return request.delta
  if (request.kind === "leader") return request.candidates
  if (request.kind === "quorum") return request.count
  if (request.kind === "stampAfter") return request.stamps
  if ("argument" in request) return request.argument
  return request.kind === "wait" ? request.ticks : undefined
}

const shownValue = (request: Request, answer: unknown, choice: number): unknown => {
  if (request.kind === "write" || request.kind === "update") return request.value
  return request.kind === "choose" ? shown(request.options[choice], `option ${choice}`) : answer
}

const allocationOf = ({ fields }: Alloc, pointer: object | undefined, choice: number): Step => ({
  kind: "alloc",
  value: toJson(pointer),
  argument: toJson(fields),
  accesses: Object.entries(pointer ? fields : {}).map(([field, value]) => ({
    kind: "write",
    register: `${toJson(pointer)}.${field}`,
    value: toJson(value),
    stored: toJson(value),
  })),
  choice,
})

/** A pick and a restore are parts of other steps, and have no kind of their own in a report. */
export const stepKindOf = ({ kind }: Request): Step["kind"] => (kind === "pick" || kind === "restore" ? "local" : kind)

/** What one request did. */
const actionOfRequest = (request: Request, answer: unknown, stored: unknown, choice: number): Step => {
  if ("section" in request) return { kind: request.kind, section: request.section }
  if (request.kind === "free") return { kind: "free", value: toJson(ownerOf(request.cell)?.face) }
  if (request.kind === "alloc") return allocationOf(request, (answer as Array<object> | undefined)?.[0], choice)
  const kind = stepKindOf(request)
  const argument = argumentOf(request)
  return {
    kind,
    ...(isAccess(request) && { register: nameOfDescription(request.cell) }),
    ...(kind !== "local" && kind !== "wait" && { value: toJson(shownValue(request, answer, choice)) }),
    ...(argument !== undefined && { argument: toJson(argument) }),
    ...(stored !== UNCHANGED && { stored: toJson(stored) }),
    ...((isChoice(request) || kind === "stampAfter") && { choice }),
  }
}

/** Writes down the step that a task is about to take. */
export class StepRecord {
  private readonly task: Task
  private readonly choice: number
  private readonly opening: Request
  private readonly context: Omit<Step, "kind">
  private readonly actions: Array<Step> = []
  private isUndone = false

  constructor(task: Task, choice: number, pick: number | undefined, where: Partial<Step>) {
    const { call } = task
    this.task = task
    this.choice = choice
    this.opening = task.request
    this.context = {
      ...(pick !== undefined && { pick }),
      ...(task.starting && call && { call: { name: call.name, input: toJson(call.input) } }),
      ...where,
    }
  }

  /** Call it before each of the step's requests is answered. */
  add(answer: unknown, stored: unknown): void {
    const { request } = this.task
    this.isUndone ||= request.kind === "restore"
    if (this.isUndone) return
    const isWithin = this.actions.length > 0 && opensStep(request)
    if (isWithin && !isAccess(request)) return
    const plain: Request = isWithin && isAccess(request) ? { kind: "read", cell: request.cell } : request
    this.actions.push(actionOfRequest(plain, answer, stored, this.choice))
  }

  /** The whole step, with what the task did once it had its answer. */
  end(): Step {
    const { returned, status, program, result, logs } = this.task
    return {
      process: program.process,
      ...(program.index > 0 && { task: program.index }),
      ...(program.object && { object: program.object.name }),
      ...this.action(),
      ...this.context,
      ...(logs !== undefined && logs.length > 0 && { logs: logs.splice(0) }),
      ...(returned && this.actions.length > 0 && { return: { name: returned.name, output: toJson(returned.output) } }),
      ...(status === "done" && program.index === 0 && { result: toJson(result) }),
    }
  }

  private action(): Step {
    const [first = actionOfRequest(this.opening, undefined, UNCHANGED, this.choice), ...rest] = this.actions
    if (!opensStep(this.opening)) return first
    const value = toJson(shown(this.task.stepResult, NOT_DATA))
    if (first.kind === "atomically")
      return { ...first, value, accesses: rest as Step["accesses"], ...(this.isUndone && { undone: true }) }
    return { ...first, value, ...(rest.length > 0 && { stored: rest[0].stored }) }
  }
}
