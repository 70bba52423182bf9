// Words the fault of a task whose real code has not done what its automaton says.

import { type ProgramError, show } from "../../../base/index.ts"
import { running } from "../../../dsl/index.ts"
import { isAccess, type Return, refutation, type Task, whyNotRepeated } from "../../shared/index.ts"
import type { Observation } from "./shape.ts"

const FOLDED_WRONGLY =
  "The body of a loop, until, forever or operation has to depend only on its state and on constants, and hand " +
  "everything back through again or done. If it counts or keeps something in a captured variable, put that in the " +
  "loop's state"

const doing = ({ status, request, result, call, starting }: Observation, returned: Return | undefined): string => {
  const before = returned === undefined ? "" : `return ${show(returned.output)} from ${returned.name}, then `
  if (status !== "asking")
    return (
      before +
      (status === "done" ? `end with ${show(result)}` : status === "cut" ? "stop at a bound" : "fail an assertion")
    )
  const calling = starting && call !== undefined ? `call ${call.name}(${show(call.input)}) and ` : ""
  if (!isAccess(request)) return `${before}${calling}take a ${request.kind} step`
  return `${before}${calling}${request.kind} ${request.cell.name}${"value" in request ? ` := ${show(request.value)}` : ""}`
}

/** `merged` is whether it got there by a different history. */
export const disagreement = (
  task: Task,
  expected: Observation,
  returned: Return | undefined,
  merged: boolean,
): ProgramError => {
  const facts = `it would ${doing(expected, returned)} once, and ${doing(task, task.returned)} once`
  if (!merged) return task.faultHere(`given the same answers, ${facts}. ${whyNotRepeated(task.clock)}`)
  const opening = `from what should be the same position, ${facts}`
  if (task.clock !== undefined && running.check.skew.way !== 0)
    return task.faultHere(`${opening}. ${whyNotRepeated(task.clock)}`)
  return refutation(task.faultHere(`${opening}. ${FOLDED_WRONGLY}. Nor may it use Math.random or the clock`))
}
