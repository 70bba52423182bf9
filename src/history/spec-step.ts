import type { Spec } from "../dsl/index.ts"
import { assertInTime } from "../tasks/index.ts"
import { copy } from "../values/index.ts"

/** The key of the copy of the object that a call acts on. */
export const partitionOf = (spec: Spec, name: string, input: unknown): unknown =>
  spec.partition && copy(spec.partition(name, copy(input)))

/** Steps a spec on copies, so that a spec which changes its state in place does no harm. */
export const stepSpec = (spec: Spec, state: unknown, name: string, input: unknown): readonly [unknown, unknown] => {
  assertInTime()
  const outcome = spec.step(copy(state), name, copy(input))
  if (Array.isArray(outcome)) return outcome as unknown as [unknown, unknown]
  throw new TypeError(`the spec's step must return [nextState, output], but does not for "${name}"`)
}
