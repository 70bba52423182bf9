import type { Step } from "../../dsl/step.ts"
import { showJson, toJson } from "../../dsl/values/json.ts"
import { keyOf } from "../../dsl/values/key.ts"
import { isAccess, isChoice, type Request, UNCHANGED } from "../shared/request.ts"
import type { Task } from "../shared/task.ts"
import { sourceOf } from "./source.ts"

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
  const source = task.world.locate && task.site && sourceOf(task.site)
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
export const afterStep = (step: Step, { returned, status, program, result }: Task): Step => ({
  ...step,
  ...(returned && { return: { name: returned.name, output: toJson(returned.output) } }),
  ...(status === "done" && program.index === 0 && { result: toJson(result) }),
})

/** What the step did, in a few words, without who did it. */
export const actionOf = ({ kind, register, value, argument, stored }: Step): string => {
  const answer = showJson(value)
  const given =
    Array.isArray(argument) && kind === "compareAndSwap" ? argument.map(showJson).join(", ") : showJson(argument)
  switch (kind) {
    case "read":
    case "snapshot":
      return `${kind} ${register} → ${answer}`
    case "write":
    case "update":
      return `${kind} ${register} := ${answer}`
    case "compareAndSwap":
      return `${kind}(${register}, ${given}) ${stored === undefined ? `fails on ${answer}` : "swaps"}`
    case "fetchAndAdd":
      return `${kind}(${register}, ${given}) → ${answer}`
    case "leader":
      return `leader(${given}) → ${answer}`
    case "quorum":
      return value === null ? `waits for a quorum of ${given}` : `quorum(${given}) → ${answer}`
    case "wait":
      return `wait(${given})`
    case "local":
      return "no shared access"
    case "crash":
      return "crashes"
    case "silence":
      return `${register} stops answering`
    default:
      return `${kind} → ${answer}`
  }
}

/** Everything in a step but its source line. Two steps are the same step if this is the same. */
export const sentenceOf = (step: Step): string =>
  [
    step.call && `calls ${step.call.name}(${step.call.input === null ? "" : showJson(step.call.input)})`,
    actionOf(step),
    step.return && `${step.return.name} returns ${showJson(step.return.output)}`,
    step.result !== undefined && `ends with ${showJson(step.result)}`,
  ]
    .filter(Boolean)
    .join(", ")
