import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { equals, keyOf } from "../base/index.ts"
import type { Atomicity, Memory, Spec } from "../dsl/index.ts"
import { assertSpec, choose, modify, outcomesOf, partitionOf, Register } from "../dsl/index.ts"
import { upTo } from "./collect.ts"

export interface AtomicObject {
  /** Makes one call, and gives its output. */
  readonly call: (name: string, input?: unknown) => Effect.Effect<unknown, never, Memory | Atomicity>
}

type Copies = ReadonlyArray<readonly [partition: unknown, state: unknown]>

/** The output of a call that took effect, or else the number of ways in which it could. */
type Attempt = { readonly output: unknown } | { readonly ways: number }

/**
 * Any Spec as an object whose calls take effect in one step. If the spec allows several outcomes, all are explored. If
 * it allows none, the call waits.
 */
export const makeAtomicObject = <State>(name: string, spec: Spec<State>): AtomicObject => {
  assertSpec(spec)
  const R = Register.make(name, Schema.Array(Schema.Tuple([Schema.Unknown, Schema.Unknown])), [])

  /** The pick is made before the step, so it counts only if it was among enough ways. */
  const attempt = (copies: Copies, method: string, input: unknown, pick: number, among: number): [Attempt, Copies] => {
    const key = partitionOf(spec, method, input) ?? null
    const [, state] = copies.find(([other]) => equals(other, key)) ?? [key, spec.initial]
    const outcomes = outcomesOf(spec, state, method, input)
    if (outcomes.length === 0 || outcomes.length > among) return [{ ways: outcomes.length }, copies]
    const [next, output] = outcomes[pick % outcomes.length]
    const all = [...copies.filter(([other]) => !equals(other, key)), [key, next] as const]
    return [{ output: output ?? null }, all.sort(([a], [b]) => (keyOf(a) < keyOf(b) ? -1 : 1))]
  }

  return {
    call: Effect.fnUntraced(function* (method: string, input: unknown = null) {
      let among = 1
      while (true) {
        const [pick, ways] = [among === 1 ? 0 : yield* choose(upTo(among)), among]
        const result = yield* modify(R, (copies) => attempt(copies, method, input, pick, ways))
        if ("output" in result) return result.output
        among = Math.max(among, result.ways)
      }
    }),
  }
}
