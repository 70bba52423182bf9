import { UsageError } from "../../../base/index.ts"
import type { CallEvent } from "../../../dsl/index.ts"

/** One call in a history. Without `end` it never returned, and may have taken effect after `start` or not at all. */
export interface Call {
  readonly process: number
  /** Set if one of the process's background tasks made the call. */
  readonly task?: number
  readonly name: string
  readonly input?: unknown
  readonly start: number
  readonly end?: number
  readonly output?: unknown
}

export const callerOf = ({ process, task }: Pick<Call, "process" | "task">): string => `${process}.${task ?? 0}`

export const hasReturned = (call: Call): call is Call & { readonly end: number } =>
  call.end !== undefined && call.end !== null

const problemWith = (call: Call): string | undefined => {
  if (typeof call !== "object" || call === null) return "is not an object"
  if (typeof call.name !== "string") return "has no name"
  if (typeof call.process !== "number" && typeof call.process !== "string") return "has no process"
  if (!Number.isFinite(call.start)) return "has no numeric start"
  if (!hasReturned(call)) return (call.output ?? null) === null ? undefined : "has an output but no end"
  if (!Number.isFinite(call.end)) return "has an end that is not a number"
  return call.end < call.start ? `ends at ${call.end}, before it starts at ${call.start}` : undefined
}

export const badCall = (calls: ReadonlyArray<Call>, index: number, problem: string): UsageError => {
  const call: Partial<Call> | undefined = calls[index]
  const who = typeof call?.name === "string" ? ` (${call.name} by process ${call.process})` : ""
  return new UsageError({ message: `call ${index}${who} ${problem}` })
}

/** Checks that a history is well formed. Gives, for each call, the caller's last completed call before it, or -1. */
export const programOrder = (calls: ReadonlyArray<Call>): Int32Array => {
  if (!Array.isArray(calls)) throw new UsageError({ message: "a history is an array of calls" })
  for (let index = 0; index < calls.length; index++) {
    const problem = problemWith(calls[index])
    if (problem !== undefined) throw badCall(calls, index, problem)
  }
  const previous = new Int32Array(calls.length)
  const latest = new Map<string, number>()
  const endOf = (index: number) => calls[index].end ?? Number.MAX_VALUE
  for (const index of [...calls.keys()].sort((a, b) => calls[a].start - calls[b].start || endOf(a) - endOf(b))) {
    const caller = callerOf(calls[index])
    const before = latest.get(caller) ?? -1
    if (before >= 0 && calls[index].start < endOf(before)) {
      throw badCall(calls, index, `starts before call ${before}, by the same process, has ended`)
    }
    previous[index] = before
    if (hasReturned(calls[index])) latest.set(caller, index)
  }
  return previous
}

export const eventOf = (
  type: CallEvent["type"],
  { process, task = 0, name, input, output }: Omit<Call, "start">,
): CallEvent => (type === "call" ? { type, process, task, name, input } : { type, process, task, name, input, output })

export interface Moment {
  readonly index: number
  readonly type: CallEvent["type"]
  readonly time: number
}

/** The starts and ends of the chosen calls, in time order. At a tie starts come first, so such calls overlap. */
export const momentsOf = (calls: ReadonlyArray<Call>, chosen: Iterable<number>): Array<Moment> => {
  const moments: Array<Moment> = []
  for (const index of chosen) {
    const call = calls[index]
    moments.push({ index, type: "call", time: call.start })
    if (hasReturned(call)) moments.push({ index, type: "return", time: call.end })
  }
  return moments.sort((a, b) => a.time - b.time || Number(a.type === "return") - Number(b.type === "return"))
}
