import fc from "fast-check"
import type { Census } from "./census.ts"
import { compareLinearizability, compareProgress, compareStates } from "./compare-checks.ts"
import { compareHistory, histories } from "./compare-histories.ts"
import { compareTraces } from "./compare-traces.ts"
import { FAMILIES } from "./families.ts"
import { TooLarge } from "./oracle/graph.ts"
import { Machine } from "./oracle/machine.ts"
import { type Program, uses } from "./program.ts"

const hasTraces = (program: Program): boolean =>
  !uses(program, "until", "forever", "quorum") && !(program.crashes > 0 && uses(program, "background"))

/** Throws if the product and the oracle disagree. Gives false if the program is too large for the oracle to start. */
export const compare = async (program: Program, census: Census): Promise<boolean> => {
  const machine = new Machine(program)
  const attempt = async (what: string, comparison: typeof compareStates): Promise<boolean> => {
    try {
      await comparison(machine, census)
      census.add(`programs compared on ${what}`)
      return true
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error
      census.add(`programs too large for ${what}`)
      return false
    }
  }
  if (!(await attempt("states", compareStates))) return false
  await attempt("progress", compareProgress)
  if (uses(program, "operation")) await attempt("linearizability", compareLinearizability)
  if (hasTraces(program)) await attempt("traces", compareTraces)
  return true
}

const SHRINK_MILLISECONDS = 20_000

/** Throws an error that shows the shrunk case as JSON. */
const search = async <Case>(
  what: string,
  cases: fc.Arbitrary<Case>,
  parameters: { readonly numRuns: number; readonly seed: number },
  run: (drawn: Case) => Promise<void> | void,
): Promise<void> => {
  let deadline = Number.POSITIVE_INFINITY
  const property = fc.asyncProperty(cases, async (drawn) => {
    if (Date.now() > deadline) return
    try {
      await run(drawn)
    } catch (error) {
      if (!fc.PreconditionFailure.isFailure(error)) deadline = Math.min(deadline, Date.now() + SHRINK_MILLISECONDS)
      throw error
    }
  })
  const { failed, numRuns, counterexample, errorInstance } = await fc.check(property, { ...parameters, unbiased: true })
  if (!failed) return
  const where = `${what}, case ${numRuns} of seed ${parameters.seed}`
  throw new Error(`${where}: ${errorInstance}\n${JSON.stringify(counterexample?.[0])}`, { cause: errorInstance })
}

/** Compares `count` programs of one family. Those too large for the oracle are replaced. */
export const runFamily = (family: string, count: number, seed: number, census: Census): Promise<void> =>
  search(family, FAMILIES[family], { numRuns: count, seed }, async (program) => fc.pre(await compare(program, census)))

export const runHistories = (count: number, seed: number, census: Census): Promise<void> =>
  search("histories", histories, { numRuns: count, seed }, (calls) => compareHistory(calls, census))
