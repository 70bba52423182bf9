import type { Counterexample } from "../base/index.ts"

export type Call = NonNullable<Counterexample["history"]>[number] & { readonly unexplained: boolean }

/** Who takes a step: a process, one of its background tasks, or nobody when an object falls silent. */
export interface Actor {
  readonly process?: number
  readonly task?: number
}

export const keyOf = ({ process, task }: Actor): string => `${process}.${task ?? 0}`

export const shortNameOf = ({ process, task }: Actor): string =>
  process === undefined ? "" : `p${process}${task ? `.${task}` : ""}`

/** The calls of a counterexample. Only some have a `history`, but steps always say where calls start and end. */
export const callsOf = ({ history, unexplained, steps, cycle = [] }: Counterexample): Array<Call> => {
  if (history !== undefined) return history.map((call, index) => ({ ...call, unexplained: index === unexplained }))
  const calls: Array<Call> = []
  const pending = new Map<string, number>()
  for (const [index, step] of [...steps, ...cycle].entries()) {
    const { process, task, call } = step
    if (call !== undefined && process !== undefined) {
      pending.set(keyOf(step), calls.length)
      calls.push({ process, task, ...call, start: index + 1, unexplained: false })
    }
    const open = pending.get(keyOf(step))
    if (step.return !== undefined && open !== undefined) {
      calls[open] = { ...calls[open], end: index + 1, output: step.return.output }
      pending.delete(keyOf(step))
    }
  }
  return calls
}
