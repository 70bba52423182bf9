import assert from "node:assert/strict"
import fc from "fast-check"
import { type Call, checkHistory } from "../../src/index.ts"
import type { Census } from "./census.ts"
import { type Entry, isLinearizable } from "./oracle/linearizability.ts"
import { applyMethod } from "./program.ts"
import { looseSpec, spec } from "./scenario.ts"

type Recorded = Call & { readonly input: readonly [key: number, value: number] }

const draft = fc.record({
  process: fc.nat(3),
  name: fc.constantFrom("read", "write", "swap"),
  input: fc.tuple(fc.constantFrom(0, 0, 0, 1), fc.nat(2)),
  pause: fc.nat(3),
  /** How long before it takes effect, and how long after that it returns. */
  delays: fc.tuple(fc.nat(3), fc.nat(3)),
  fate: fc.constantFrom("right", "right", "right", "right", "right", "wrong", "pending", "lost"),
})

/** A real run of the object, on a coarse clock so that times tie, with some answers changed or never given. */
export const histories: fc.Arbitrary<Array<Recorded>> = fc.array(draft, { maxLength: 9, size: "max" }).map((drafts) => {
  const clocks = [0, 0, 0, 0]
  const timed = drafts.map((call) => {
    const start = clocks[call.process] + 1 + call.pause
    clocks[call.process] = start + call.delays[0] + call.delays[1]
    return { ...call, start, effect: start + call.delays[0], end: clocks[call.process] }
  })
  const held = [0, 0]
  return timed
    .sort((a, b) => a.effect - b.effect)
    .map(({ process, name, input, start, end, fate }) => {
      const [next, output] = applyMethod(held[input[0]], name, input[1])
      if (fate !== "lost") held[input[0]] = next
      if (fate === "lost" || fate === "pending") return { process, name, input, start }
      const isWrong = fate === "wrong" && typeof output === "number"
      return { process, name, input, start, end, output: isWrong ? (output + 1) % 3 : output }
    })
    .sort((a, b) => a.process - b.process)
})

export const compareHistory = (calls: ReadonlyArray<Recorded>, census: Census): void => {
  const entries = calls.map(
    ({ name, input: [key, input], start, end, output }, index): Entry => ({
      id: String(index),
      name,
      key,
      input,
      after: calls.flatMap((other, i) => (other.end !== undefined && other.end < start ? [String(i)] : [])),
      returned: end === undefined ? undefined : { output },
    }),
  )
  const status = isLinearizable(entries, false) ? "verified" : "violated"
  assert.equal(checkHistory(spec, calls).status, status, `the history is ${status}`)
  census.add(`checkHistory ${status}`)
  const loosely = isLinearizable(entries, true) ? "verified" : "violated"
  assert.equal(checkHistory(looseSpec, calls).status, loosely, `by the nondeterministic spec the history is ${loosely}`)
  if (loosely !== status) census.add(`checkHistory ${loosely} only by the nondeterministic spec`)
}
