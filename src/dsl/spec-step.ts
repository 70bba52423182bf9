import { copy, isList, isRecord, keyOf, keysOf, Misuse, Named } from "../base/index.ts"
import { calling, integersNow } from "./kernel/index.ts"
import { isNondeterministic, type Spec } from "./spec.ts"

/** Records that differ only in the order of their fields are one key. */
const inOrder = (key: unknown): unknown => {
  if (typeof key !== "object" || key === null) return key
  if (isList(key)) return key.map(inOrder)
  if (!isRecord(key) || Named in key) return key
  const fields = keysOf(key).sort((a, b) => (String(a) < String(b) ? -1 : 1))
  return Object.fromEntries(fields.map((field) => [field, inOrder(key[field as string])]))
}

/** The key of the copy of the object that a call acts on. */
export const partitionOf = (spec: Spec, name: string, input: unknown): unknown => {
  if (!spec.partition) return spec.partition
  const key = calling(spec.partition).call(spec, name, copy(input))
  integersNow()?.lost(key, "makes it the key of a partition")
  return inOrder(copy(key))
}

export type Outcome = readonly [next: unknown, output: unknown]

const isPair = (value: unknown): value is Outcome => Array.isArray(value) && value.length === 2

/** Two outcomes look like one. They give themselves away if the state is no array, and both begin with one like it. */
const areTwoOutcomes = (pair: Outcome, state: unknown): boolean =>
  state !== null && !Array.isArray(state) && pair.every((each) => isPair(each) && typeof each[0] === typeof state)

/** All that a call may do. The spec is stepped on copies, so that one which changes its state in place does no harm. */
export const outcomesOf = (spec: Spec, state: unknown, name: string, input: unknown): ReadonlyArray<Outcome> => {
  const given: unknown = calling(spec.step).call(spec, copy(state), name, copy(input))
  if (isNondeterministic(spec)) {
    if (Array.isArray(given) && given.every(isPair)) return given
    throw new Misuse(`the spec's step must return an array of [nextState, output], but does not for "${name}"`)
  }
  if (isPair(given) && !areTwoOutcomes(given, state)) return [given]
  const hint = Array.isArray(given) && given.every(isPair) ? ". For a list of outcomes, use Spec.nondeterministic" : ""
  throw new Misuse(`the spec's step must return [nextState, output], but does not for "${name}"${hint}`)
}

/** The states of the copies of an object, by key. A copy that is as it began is left out, or endless keys would give endless states. */
export type Partitions = ReadonlyArray<readonly [key: unknown, state: unknown]>

/** All that a call may do to the copies of an object. */
export const outcomesAmong = (
  spec: Spec,
  partitions: Partitions,
  name: string,
  input: unknown,
): ReadonlyArray<readonly [next: Partitions, output: unknown]> => {
  const part = partitionOf(spec, name, input)
  const own = partitions.find(([key]) => keyOf(key) === keyOf(part))
  const others = partitions.filter((each) => each !== own)
  return outcomesOf(spec, own === undefined ? spec.initial : own[1], name, input).map(([next, output]) => {
    const all = keyOf(next) === keyOf(spec.initial) ? others : [...others, [part, next] as const]
    return [all.toSorted(([a], [b]) => (keyOf(a) < keyOf(b) ? -1 : 1)), output]
  })
}
