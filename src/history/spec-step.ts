import type { Spec } from "../dsl/index.ts"
import { assertInTime } from "../tasks/index.ts"
import { copy, isList, isRecord, keysOf, Named } from "../values/index.ts"

/** Records that differ only in the order of their fields are one key. */
const inOrder = (key: unknown): unknown => {
  if (typeof key !== "object" || key === null) return key
  if (isList(key)) return key.map(inOrder)
  if (!isRecord(key) || Named in key) return key
  const fields = keysOf(key).sort((a, b) => (String(a) < String(b) ? -1 : 1))
  return Object.fromEntries(fields.map((field) => [field, inOrder(key[field as string])]))
}

/** The key of the copy of the object that a call acts on. */
export const partitionOf = (spec: Spec, name: string, input: unknown): unknown =>
  spec.partition && inOrder(copy(spec.partition(name, copy(input))))

/** Steps a spec on copies, so that a spec which changes its state in place does no harm. */
export const stepSpec = (spec: Spec, state: unknown, name: string, input: unknown): readonly [unknown, unknown] => {
  assertInTime()
  const outcome = spec.step(copy(state), name, copy(input))
  if (Array.isArray(outcome)) return outcome as unknown as [unknown, unknown]
  throw new TypeError(`the spec's step must return [nextState, output], but does not for "${name}"`)
}
