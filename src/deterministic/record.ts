import type { Step } from "../formats/index.ts"
import { host } from "../host/index.ts"
import { isAccess, isChoice, type Request, type Task, UNCHANGED } from "../tasks/index.ts"
import { keyOf, toJson } from "../values/index.ts"

/** An option may be an Effect or a function, which a report can only show by its place in the list. */
const shownOption = (options: ReadonlyArray<unknown>, index: number): unknown => {
  const option = options[index] as { readonly pipe?: unknown; readonly _tag?: unknown } | undefined
  try {
    keyOf(option)
    return typeof option?.pipe === "function" && option._tag === undefined ? `option ${index}` : option
  } catch {
    return `option ${index}`
  }
}

const argumentOf = (request: Request): unknown => {
  if (request.kind === "compareAndSwap") return [request.expected, request.value]
  if (request.kind === "fetchAndAdd") return request.delta
  if (request.kind === "leader") return request.candidates
  if (request.kind === "quorum") return request.count
  return request.kind === "wait" ? request.ticks : undefined
}

const shownValue = (request: Request, answer: unknown, choice: number): unknown => {
  if (request.kind === "write" || request.kind === "update") return request.value
  return request.kind === "choose" ? shownOption(request.options, choice) : answer
}

/** The record of the step that `task` is about to be answered. */
export const beforeStep = (task: Task, answer: unknown, stored: unknown, choice: number): Step => {
  const { request, program, call } = task
  const argument = argumentOf(request)
  const source = task.world.locate && task.site && host.sourceOf(task.site)
  return {
    process: program.process,
    ...(program.index > 0 && { task: program.index }),
    ...(program.object && { object: program.object.name }),
    kind: request.kind,
    ...(isAccess(request) && { register: request.cell.name }),
    ...(request.kind !== "local" && request.kind !== "wait" && { value: toJson(shownValue(request, answer, choice)) }),
    ...(argument !== undefined && { argument: toJson(argument) }),
    ...(stored !== UNCHANGED && { stored: toJson(stored) }),
    ...(isChoice(request) && { choice }),
    ...(task.starting && call && { call: { name: call.name, input: toJson(call.input) } }),
    ...(source && { source }),
  }
}

/** Completes the record with what the task did once it had its answer. */
export const afterStep = (step: Step, { returned, status, program, result, logs }: Task): Step => ({
  ...step,
  ...(logs !== undefined && logs.length > 0 && { logs: logs.splice(0) }),
  ...(returned && { return: { name: returned.name, output: toJson(returned.output) } }),
  ...(status === "done" && program.index === 0 && { result: toJson(result) }),
})
