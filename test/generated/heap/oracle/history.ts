import type { Client } from "../program.ts"

export interface Call {
  /** The process, and how many calls it had made before. */
  readonly id: string
  readonly name: string
  readonly input: unknown
  /** The calls that had returned when this one was made. */
  readonly after: ReadonlyArray<string>
  readonly returned?: { readonly output: unknown }
}

type Contents = ReadonlyArray<unknown>

const apply = (held: Contents, { name, input }: Call): readonly [next: Contents, output: unknown] => {
  if (name === "push" || name === "enqueue") return [[...held, input], null]
  if (name === "pop") return [held.slice(0, -1), held.at(-1) ?? null]
  if (name === "dequeue") return [held.slice(1), held[0] ?? null]
  return name === "write" ? [[input], null] : [held, held[0] ?? null]
}

/** Tries every permutation of the calls that returned together with any of those that did not. */
export const isLinearizable = (calls: ReadonlyArray<Call>, held: Contents = []): boolean =>
  calls.every(({ returned }) => returned === undefined) ||
  calls.some((first) => {
    if (calls.some(({ id }) => first.after.includes(id))) return false
    const [next, output] = apply(held, first)
    const rest = calls.filter((call) => call !== first)
    return (first.returned === undefined || first.returned.output === output) && isLinearizable(rest, next)
  })

/** Whether a call may be given a new item. */
export const hasRoom = ({ capacity = Number.POSITIVE_INFINITY }: Client, calls: ReadonlyArray<Call>): boolean => {
  const outputs = calls.map(({ returned }) => returned?.output)
  return calls.filter(({ input }) => typeof input === "string" && !outputs.includes(input)).length < capacity
}
