import { Effect } from "effect"
import fc from "fast-check"
import { check, Symbolic } from "../../../src/index.ts"
import { withCounts } from "../../support/counts.ts"
import { type Batch, search } from "../batch.ts"
import type { Census } from "../census.ts"
import { enumerate } from "./oracle.ts"
import { programs } from "./program.ts"
import { scenarioOf, sourceOf } from "./source.ts"

const MAX_STATES = 3000

const throughCheck = (scenario, name: string) =>
  Effect.runPromise(
    check(scenario, { properties: [name] }).pipe(Effect.provide(Symbolic.layer({ maxStates: MAX_STATES }))),
  )

/** Whatever the enumerator refutes with plain numbers must not be `verified`. */
export const runCounts = (family: string, { count, seed, auditEvery }: Batch, census: Census): Promise<void> => {
  const cases = fc.record({ program: programs, turn: fc.noShrink(fc.nat(auditEvery - 1)) })
  return search(family, cases, { numRuns: count, seed }, async ({ program, turn }) => {
    const [real, scenario] = [enumerate(program), scenarioOf(program)]
    const onNeed = ({ of, why }) => {
      if (of === "no counts") throw new Error(`counts are given up, since ${why}`)
      census.add(`searches that need ${of}`)
    }
    for (const property of ["invariant", "wait-free"]) {
      const report =
        turn === 0 ? await throughCheck(scenario, property) : withCounts(scenario, property, MAX_STATES, onNeed)
      for (const { name, status } of report.properties) {
        census.add(`${name} ${status}`)
        const isRefuted = name === "wait-free" ? real.steps > (report.stepBounds?.[0]?.worstCase ?? 0) : real[name]
        if (status === "verified" && isRefuted)
          throw new Error(`${name} is verified, and is false of${sourceOf(program)}`)
      }
    }
  })
}
