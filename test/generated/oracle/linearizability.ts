import { allowedBy, applyMethod } from "../program.ts"
import { reachable } from "./graph.ts"
import { type Machine, nameOf, type Step } from "./machine.ts"
import type { Invocation } from "./task.ts"
import { type Truth, unlessAny } from "./verdict.ts"

export interface Entry extends Invocation {
  readonly id: string
  /** The calls that had returned when this one was made. */
  readonly after: ReadonlyArray<string>
  readonly returned?: { readonly output: unknown }
}

/** Tries every permutation of the calls that returned together with any of those that did not. */
export const isLinearizable = (
  calls: ReadonlyArray<Entry>,
  isLoose: boolean,
  held: ReadonlyArray<number> = [0, 0],
): boolean =>
  calls.every(({ returned }) => returned === undefined) ||
  calls.some((first) => {
    if (calls.some(({ id }) => first.after.includes(id))) return false
    const { key, name, input, returned } = first
    const rest = calls.filter((call) => call !== first)
    return (isLoose ? allowedBy(held[key], name, input) : [applyMethod(held[key], name, input)]).some(
      ([next, output]) =>
        (returned === undefined || returned.output === output) && isLinearizable(rest, isLoose, held.with(key, next)),
    )
  })

const record = (history: ReadonlyArray<Entry>, step: Step): ReadonlyArray<Entry> => {
  const caller = `${nameOf(step)}:`
  const isOwn = ({ id }: Entry) => id.startsWith(caller)
  const after = history.filter(({ returned }) => returned !== undefined).map(({ id }) => id)
  const made: Array<Entry> =
    step.call === null ? [] : [{ ...step.call, id: caller + history.filter(isOwn).length, after }]
  return [...history, ...made]
    .map((call) => (isOwn(call) && call.returned === undefined ? { ...call, returned: step.returned } : call))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
}

/**
 * Carries the whole history in the state, so it stops at `maxCalls`. `horizon` is the length up to which every
 * execution was followed: the truth is only about those.
 */
export const linearizability = (machine: Machine, maxCalls: number): Truth & { readonly horizon: number } => {
  type History = ReadonlyArray<Entry>
  const isLoose = machine.program.nondeterministic === true
  const graph = reachable(
    { now: machine.initial, history: [] as History },
    ({ now, history }) => machine.keyOf(now) + JSON.stringify(history),
    ({ now, history }) =>
      history.length > maxCalls || !isLinearizable(history, isLoose)
        ? []
        : machine.moves(now, machine.program.crashes).map(({ step, to }) => ({
            step,
            to: { now: to, history: step === undefined ? history : record(history, step) },
          })),
  )
  const cut = graph.filter(({ state }) => state.history.length > maxCalls)
  const horizon = Math.min(...cut.map(({ distance }) => distance))
  if (graph.every(({ state }) => state.history.length === 0)) return { status: "inconclusive", horizon }
  return { ...unlessAny(graph.filter(({ state }) => !isLinearizable(state.history, isLoose))), horizon }
}
