import { type Outcome, outcomesOf, type Spec } from "../../../dsl/index.ts"
import { assertInTime } from "../tasks/index.ts"

/** All that a call may do, if the check has time left. */
export const stepSpec = (spec: Spec, state: unknown, name: string, input: unknown): ReadonlyArray<Outcome> => {
  assertInTime()
  return outcomesOf(spec, state, name, input)
}
