import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { Deterministic, Property, read, Symbolic, Threads, write } from "../../src/index.ts"
import { x, y } from "../support/programs.ts"
import { failure, scenarioOf } from "../support/run.ts"
import { everywhere, FAULTS, inWorkers, sharedLocal } from "./faulty.ts"

const expectFault = (error, cause) => {
  expect(error).toMatchObject({ _tag: "ProgramError", process: 1, step: 2 })
  expect(error.message).toMatch(/^process 1, step 2: /)
  expect(error.message).toContain(cause)
}

describe.each([
  ["symbolic", Symbolic.layer()],
  ["deterministic", Deterministic.layer()],
  ["threads", Threads.layer()],
])("on the %s interpreter", (_, layer) => {
  it.each(FAULTS.map(([name, , cause], i) => [name, everywhere[i], cause]))(
    "names the process, step and cause: %s",
    async (_, scenario, cause) => {
      expectFault(await failure(scenario, layer), cause)
    },
  )

  it("refuses two tasks that share a Local", async () => {
    expect((await failure(sharedLocal, layer)).message).toContain("two tasks of one process use the Local kept")
  })

  let picks = 0
  it.each([
    ["a module-level counter", () => picks++ % 2 === 0],
    ["Math.random", () => Math.random() < 0.5],
    ["Math.random at long odds", () => Math.random() < 1e-9],
  ])("refuses a process that picks its register from %s", async (_, pick) => {
    const fickle = Effect.andThen(
      read(x),
      Effect.suspend(() => write(pick() ? x : y, 1)),
    )
    const scenario = scenarioOf([read(x), fickle], [Property.atEnd("false", () => false)])
    expectFault(await failure(scenario, layer), "must depend only on the answers it receives")
  })

  it("refuses two processes that share such a counter", async () => {
    const fickle = Effect.suspend(() => write(picks++ % 2 === 0 ? x : y, 1))
    expect(await failure(scenarioOf([fickle, Effect.asVoid(fickle)]), layer)).toMatchObject({
      _tag: "ProgramError",
      step: 1,
    })
  })
})

it.each(inWorkers.map((scenario, i) => [scenario.name, scenario, FAULTS[i][2]]))(
  "reports %s",
  async (_, scenario, cause) => {
    expectFault(await failure(scenario, Threads.layer()), cause)
  },
)

describe.each([Symbolic.layer(), Deterministic.layer()])("a faulty property: %#", (layer) => {
  it.each([
    [() => undefined, "must return true or false"],
    [({ results }) => results[5].x, "Cannot read properties of undefined"],
  ])("is an error, and no verdict: %#", async (test, cause) => {
    const { message } = await failure(scenarioOf([read(x)], [Property.always("p", test)]), layer)
    expect(message).toMatch(/^property p: /)
    expect(message).toContain(cause)
  })
})
