import { type Counterexample, copy, Misuse, show, toJson } from "../../../base/index.ts"
import { type CallEvent, calling, type Monitor, type Rejection, reasonOf, reject } from "../../../dsl/index.ts"
import type { HistoryClaim } from "../claims/index.ts"
import { assertInTime, inProperty } from "../tasks/index.ts"
import { type Call, eventOf, hasReturned, momentsOf } from "./call.ts"
import { checkHistory } from "./check-history.ts"

export type HistoryJudgement =
  | { readonly status: "passed" }
  | { readonly status: "inconclusive"; readonly reason: string }
  | { readonly status: "violated"; readonly reason: string; readonly call: number; readonly time: number }

/** A monitor that calls `reject` has rejected, whatever it then returns. */
export const stepMonitor = (name: string, monitor: Monitor<unknown>, state: unknown, event: CallEvent): unknown =>
  inProperty(name, () => {
    assertInTime()
    let rejection: Rejection | undefined
    const next = calling(monitor.step).call(monitor, copy(state), copy(event), (reason) => {
      rejection ??= reject(String(reason ?? "rejected"))
      return rejection
    })
    if (typeof next === "function") throw new Misuse("its step must give a state, or call reject(reason)")
    return rejection ?? next
  })

const describe = ({ process, name, input, output }: Call, type: CallEvent["type"]): string => {
  const call = `${name}(${(input ?? null) === null ? "" : show(input)})`
  return type === "call" ? `process ${process} called ${call}` : `process ${process}'s ${call} returned ${show(output)}`
}

/** Judges a recorded history. `time` is the moment at which it went wrong. */
export const judgeHistory = (claim: HistoryClaim, calls: ReadonlyArray<Call>): HistoryJudgement => {
  if (claim.kind === "linearizable") {
    const result = inProperty(claim.name, () => checkHistory(claim.spec, calls))
    if (result.status !== "violated") return result.status === "verified" ? { status: "passed" } : result
    const call = calls[result.call]
    const reason = `${describe(call, "return")}, which no order of the calls explains`
    return { status: "violated", reason, call: result.call, time: call.end as number }
  }
  let state = claim.monitor.initial
  for (const { index, type, time } of momentsOf(calls, calls.keys())) {
    state = stepMonitor(claim.name, claim.monitor, state, eventOf(type, calls[index]))
    const why = reasonOf(state)
    if (why !== undefined)
      return { status: "violated", reason: `${describe(calls[index], type)}: ${why}`, call: index, time }
  }
  return { status: "passed" }
}

export const reportedHistory = (calls: ReadonlyArray<Call>): NonNullable<Counterexample["history"]> =>
  calls.map((call) => ({
    process: call.process,
    ...(call.task ? { task: call.task } : {}),
    name: call.name,
    input: toJson(call.input),
    start: call.start,
    ...(hasReturned(call) ? { end: call.end, output: toJson(call.output) } : {}),
  }))
