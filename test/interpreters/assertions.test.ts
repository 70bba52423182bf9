import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import {
  assert,
  background,
  choose,
  Deterministic,
  forever,
  Input,
  Property,
  read,
  replay,
  Scenario,
  Symbolic,
  write,
} from "../../src/index.ts"
import { increment, x, y } from "../support/programs.ts"
import { failure, run, scenarioOf, statuses, verdictOf } from "../support/run.ts"
import { asserting } from "./textbook.ts"

const STEPWISE = { symbolic: Symbolic.layer(), deterministic: Deterministic.layer() }
const seesNoWrite = Effect.flatMap(read(x), (seen) => assert(seen === 0, "written"))

describe.each(Object.entries(STEPWISE))("%s", (_, layer) => {
  it.each([[], ["terminates"], ["assertions"]])("finds a failed assertion, asked for %s", async (...properties) => {
    const report = await run(asserting, layer, { properties })
    const { reason, counterexample } = verdictOf(report, "assertions")
    expect(report.status).toBe("violated")
    expect(reason).toMatch(/^process \d: 1 came before \(test\/interpreters\/textbook\.ts:\d+\)$/)
    expect(counterexample.steps.map(({ kind }) => kind)).toEqual(["fetchAndAdd", "fetchAndAdd"])
  })

  it("finds one before the first step, and one in a background task", async () => {
    const first = await run(scenarioOf([assert(false, "at once")]), layer)
    expect(verdictOf(first, "assertions").counterexample.steps).toEqual([])
    const behind = await run(scenarioOf([Effect.all([background(seesNoWrite), write(x, 1), read(y)])]), layer)
    expect(verdictOf(behind, "assertions").reason).toContain("process 0 (task 1): written")
  })

  it("lists assertions only for a program that has some", async () => {
    expect(Object.keys(statuses(await run(scenarioOf([increment], [Property.terminates]), layer)))).toEqual([
      "terminates",
    ])
    expect(statuses(await run(scenarioOf([seesNoWrite]), layer)).assertions).toMatch(/verified|passed/)
  })

  it("gives an exception the steps that led to it, which replay", async () => {
    const picky = Effect.map(read(x), (seen) => BigInt(1 / (2 - seen) === 1 ? 0.5 : 0))
    const scenario = scenarioOf([Effect.andThen(read(y), picky), write(x, 1), read(y)])
    const { report, message } = await failure(scenario, layer)
    const { counterexample } = verdictOf(report, "no-exception")
    expect(counterexample.steps.map(({ process }) => process).sort()).toEqual([0, 0, 1])
    expect((await Effect.runPromise(Effect.flip(replay(scenario, counterexample)))).message).toBe(message)
  })

  it("does so for a property's exception, and with the order of the inputs", async () => {
    const fragile = Property.always("fragile", ({ value }) => value(x) === 0 || null.field)
    const { report } = await failure(scenarioOf([write(x, 1)], [fragile]), layer)
    expect(report.properties[0].counterexample.steps).toHaveLength(1)
    const ordered = Scenario.forAll(["a", "b"], ([a, b]) =>
      scenarioOf([Effect.map(read(x), () => Input.order(a, b) === 1 && null.field)]),
    )
    expect((await failure(ordered, layer)).report.properties[0].counterexample.condition).toBe("b < a")
  })
})

it("does not call a process that an assertion stops wait-free", async () => {
  const report = await run(scenarioOf([seesNoWrite, write(x, 1)], [Property.waitFree]))
  expect(statuses(report)).toEqual({ "wait-free": "inconclusive", assertions: "violated" })
})

it("ends an endless search soon after an assertion has failed", async () => {
  const report = await run(scenarioOf([forever(choose([0, 1])), assert(false, "no")]))
  expect(report.status).toBe("violated")
})

it("refuses an Effect as a condition", () => {
  expect(() => assert(read(x), "")).toThrow("yield*")
})
