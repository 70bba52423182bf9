import { expect, it } from "vitest"
import { type Batch, runFamily, runHistories } from "./batch.ts"
import { Census } from "./census.ts"
import { FAMILIES } from "./families.ts"

const KINDS = [
  "always",
  "atEnd",
  "reachable",
  "linearizable",
  "obstruction-free",
  "lock-free",
  "wait-free",
  "terminates",
]

/** How often each of these has to occur, for each program of the batch. */
const FLOORS: Readonly<Record<string, number>> = {
  ...Object.fromEntries(KINDS.flatMap((kind) => [`${kind} verified`, `${kind} violated`]).map((what) => [what, 0.05])),
  "searches with partial-order": 1,
  "searches with symmetry": 0.4,
  "searches through check": 0.05,
  "outcome sets": 5,
  "programs typed in and rewritten": 0.9,
  "programs typed in and not rewritten": 0.1,
  "programs compared on traces": 0.2,
  "only obstruction-free": 0.01,
  "only obstruction-free and lock-free": 0.01,
  "only terminates": 0.01,
  "checkHistory verified": 1,
  "checkHistory violated": 1,
}

/** Declares the tests of a batch that has `count` programs of each family. */
export const suite = (batch: Batch): void => {
  const families = Object.keys(FAMILIES)
  const programs = batch.count * families.length
  const census = new Census()

  it.each(families)("agrees with brute force on %s", (family) => runFamily(family, batch, census))

  it("agrees with brute force on recorded histories", () => runHistories(10 * programs, batch.seed, census))

  it("met every reduction, and both verdicts of every kind of property, often", () => {
    const rare = Object.keys(FLOORS).filter((what) => census.of(what) < FLOORS[what] * programs)
    expect(rare, String(census)).toEqual([])
  })
}
