import { describe, expect, it } from "vitest"
import { Deterministic, Symbolic } from "../../src/index.ts"
import { run } from "../support/run.ts"
import { outcomes, scenarios, textsOf } from "./litmus.ts"

describe.each(scenarios.map((scenario, i) => ({ scenario, name: scenario.name, all: outcomes[i].split(" ").sort() })))(
  "$name",
  ({ scenario, all }) => {
    it.each([true, false])("has exactly these outcomes, with reduction %s", async (reduction) => {
      const report = await run(scenario, Symbolic.layer({ reduction }))
      expect(textsOf(report)).toEqual(all)
      expect(report.allOutcomes).toBe(true)
    })

    it("shows them all to the deterministic interpreter", async () => {
      expect(textsOf(await run(scenario, Deterministic.layer()))).toEqual(all)
    })
  },
)
