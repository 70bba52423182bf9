import { Effect } from "effect"
import { expect, it } from "vitest"
import { catalogue } from "../src/algorithms/index.ts"
import { again, loop, Property, Symbolic, write } from "../src/index.ts"
import { testScenario } from "../src/vitest.ts"
import { x } from "./support/programs.ts"
import { run, scenarioOf } from "./support/run.ts"

testScenario(catalogue["splitter:late-claim"](2), { violates: "at-most-one-stop" })

it("matches reports and scenarios", async () => {
  expect(await run(catalogue.splitter(2))).toHold()
  await expect(catalogue.splitter(2)).not.toViolate("at-most-one-stop")
  await expect(catalogue["no-manager"](2)).toViolate("lock-free")
})

it("prints the trace when it fails", async () => {
  const report = await run(catalogue["splitter:late-claim"](2))
  expect(() => expect(report).toHold()).toThrow(/to hold, but it is violated[\s\S]*write splitter.last := 1/)
  expect(() => expect(report).toViolate("not-all-left")).toThrow("but it is verified")
  expect(() => expect(report).not.toViolate("misspelt")).toThrow("not in the report")
})

it("fails on inconclusive, whichever way it is asked", async () => {
  const rising = loop(0, (round) => Effect.as(write(x, round), again(round + 1)))
  const report = await run(scenarioOf([rising], [Property.terminates]), Symbolic.layer({ maxStates: 100 }))
  for (const assertion of [() => expect(report), () => expect(report).not]) {
    expect(() => assertion().toHold()).toThrow("but it is inconclusive")
    expect(() => assertion().toViolate("terminates")).toThrow("but it is inconclusive")
  }
})
