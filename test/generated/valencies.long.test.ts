import fc from "fast-check"
import { expect, it } from "vitest"
import { ALL_FAMILIES, search } from "./batch.ts"
import { Census } from "./census.ts"
import { compareValencies } from "./compare-valencies.ts"
import { TooLarge } from "./oracle/graph.ts"
import { Machine } from "./oracle/machine.ts"

/** Generated processes seldom agree, so critical states are common only where just one of them returns a value. */
const withOneResult = (program) => ({
  ...program,
  bodies: program.bodies.map((body, i) => ({ ...body, returns: i === 0 ? "a" : "nothing" })),
})

it("gives the valencies and critical states of brute force", async () => {
  const census = new Census()
  for (const [family, programs] of Object.entries(ALL_FAMILIES)) {
    await search(family, fc.oneof(programs, programs.map(withOneResult)), { numRuns: 5, seed: 3 }, (program) =>
      compareValencies({ machine: new Machine(program), census, audited: null }).catch((error) => {
        if (!(error instanceof TooLarge)) throw error
      }),
    )
  }
  const counts = ["with", "without"].map((word) => census.of(`graphs ${word} a critical state`))
  expect(Math.min(...counts), String(census)).toBeGreaterThan(4)
})
