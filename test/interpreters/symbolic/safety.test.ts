import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import {
  cutOff,
  Deterministic,
  Input,
  Local,
  operation,
  Property,
  Register,
  read,
  replay,
  Scenario,
  Spec,
  Symbolic,
  self,
  until,
  write,
} from "../../../src/index.ts"
import { increment, x, y } from "../../support/programs.ts"
import { failure, int, range, run, scenarioOf, statuses } from "../../support/run.ts"

const layers = [true, false].map((reduction) => Symbolic.layer({ reduction }))

describe.each(layers)("with and without reductions: %#", (layer) => {
  it("ends the search of spinning readers, who never both read 0", async () => {
    const readsOnce = (flag, other) =>
      Effect.andThen(
        until(read(flag), (value) => value === 1),
        read(other),
      )
    const property = Property.atEnd("not-both-0", ({ results }) => results[2] + results[3] > 0)
    expect(
      (await run(scenarioOf([write(x, 1), write(y, 1), readsOnce(x, y), readsOnce(y, x)], [property]), layer)).status,
    ).toBe("verified")
  })

  it("finds a four-step counterexample beside fifty unrelated writes", async () => {
    const noise = Effect.forEach(range(50), (i) => write(y, i))
    const property = Property.always(
      "both-counted",
      ({ results, value }) => results[0] === undefined || results[1] === undefined || value(x) === 2,
    )
    const [{ counterexample }] = (await run(scenarioOf([increment, increment, noise], [property]), layer)).properties
    expect(counterexample.steps.map(({ kind }) => kind)).toEqual(["read", "read", "write", "write"])
  })

  it("finds that a register with a cell for each process is not linearizable, though nothing conflicts", async () => {
    const own = Effect.map(self, (i) => int(`cell${i}`))
    const processes = [
      operation(
        "write",
        1,
        Effect.flatMap(own, (cell) => write(cell, 1)),
      ),
      operation("read", null, Effect.flatMap(own, read)),
    ]
    const [verdict] = (await run(scenarioOf(processes, [Property.linearizable(Spec.register(0))]), layer)).properties
    expect(verdict.reason).toBe("process 1's read() returned 0, which no order of the calls explains")
  })

  it("gives an operation that takes no step an instant of its own", async () => {
    const cache = Local.make("cache", x.schema, 0)
    const reader = Effect.andThen(read(y), operation("read", null, Local.get(cache)))
    const writer = Effect.andThen(
      until(read(y), () => true),
      operation("write", 1, write(x, 1)),
    )
    expect((await run(scenarioOf([writer, reader], [Property.linearizable(Spec.register(0))]), layer)).status).toBe(
      "violated",
    )
  })

  it("lets a write that crashed take effect or not, but not both", async () => {
    const writer = operation("write", 1, Effect.andThen(write(x, 1), write(y, 1)))
    const twice = (first, second) =>
      Effect.all([operation("read", null, read(first)), operation("read", null, read(second))])
    const on = (reader) =>
      run(scenarioOf([writer, reader], [Property.linearizable(Spec.register(0))], { crashes: 1 }), layer)
    const sound = await on(twice(x, x))
    expect(sound.status).toBe("verified")
    expect(sound.outcomes.map(([, reads]) => reads?.join(""))).toEqual(["00", "01", "11", undefined])
    expect((await on(twice(x, y))).properties[0].counterexample.results[1]).toEqual([1, 0])
  })

  it("ends with a crash where only a crash breaks a property", async () => {
    const both = Effect.andThen(write(x, 1), write(y, 1))
    const same = Property.atEnd("same", ({ value }) => value(x) === value(y))
    expect((await run(scenarioOf([both], [same]), layer)).status).toBe("verified")
    const { steps } = (await run(scenarioOf([both], [same], { crashes: 1 }), layer)).properties[0].counterexample
    expect(steps.map(({ kind }) => kind)).toEqual(["write", "crash"])
  })

  it("gives each property its own verdict", async () => {
    const properties = [
      Property.reachable("one", ({ value }) => value(x) === 1),
      Property.reachable("three", ({ value }) => value(x) === 3),
      Property.always("small", ({ value }) => value(x) <= 2),
    ]
    const report = await run(scenarioOf([increment, increment], properties), layer)
    expect(statuses(report)).toEqual({ one: "verified", three: "violated", small: "verified" })
    expect(report.status).toBe("violated")
  })
})

describe("symbolic inputs", () => {
  it("cover all 13 orders of three values", async () => {
    const scenario = Scenario.forAll(["a", "b", "c"], ([a, b, c]) =>
      scenarioOf([Effect.succeed([Input.order(a, b), Input.order(b, c), Input.order(a, c)])]),
    )
    expect((await run(scenario)).outcomes).toHaveLength(13)
  })

  it("show a counterexample by name, with its condition", async () => {
    const cell = Register.make("cell", Input.schema, undefined)
    const scenario = Scenario.forAll(["a", "b", "c"], ([a, b, c]) =>
      scenarioOf(
        [write({ ...cell, initial: a }, c)],
        [Property.atEnd("p", () => !(Input.order(a, b) < 0 && Input.order(b, c) === 0))],
      ),
    )
    for (const layer of [Symbolic.layer(), Deterministic.layer()]) {
      const { counterexample } = (await run(scenario, layer)).properties[0]
      expect(counterexample).toMatchObject({ condition: "a < b = c", steps: [{ value: "b" }] })
      expect((await Effect.runPromise(replay(scenario, counterexample))).ended).toBe(true)
    }
  })

  it("refuse to be looked into", async () => {
    const scenario = Scenario.forAll(["a", "b"], ([a, b]) => scenarioOf([Effect.sync(() => a < b)]))
    expect((await failure(scenario)).message).toContain("use Input.order")
  })
})

describe("a search that is cut short", () => {
  it.each([
    [{ maxStates: 500 }, {}, "the limit of 500 states"],
    [{ maxMemory: 1 }, {}, "the memory budget of 1 MB"],
    [{}, { timeout: 0.05 }, "the time limit"],
    [{}, { signal: AbortSignal.abort() }, "interrupted"],
  ])("is inconclusive: %#", async (options, limits, reason) => {
    const report = await run(catalogue["filter-lock"](7), Symbolic.layer(options), limits)
    expect(report).toMatchObject({
      status: "inconclusive",
      allOutcomes: false,
      properties: [{ reason: expect.stringContaining(reason) }],
    })
  })

  it("by the scenario's own bound has only passed, and says nothing of progress", async () => {
    const bounded = Effect.andThen(write(x, 1), cutOff("one round"))
    const report = await run(
      scenarioOf(
        [bounded],
        [Property.always("p", ({ value }) => value(x) < 2), Property.waitFree, Property.terminates],
      ),
    )
    expect(statuses(report)).toEqual({ p: "passed", "wait-free": "inconclusive", terminates: "inconclusive" })
    expect(report.properties[0].reason).toContain("one round")
  })
})

it("does not call a program with no operations linearizable", async () => {
  expect((await run(scenarioOf([increment, increment], [Property.linearizable(Spec.counter())]))).status).toBe(
    "inconclusive",
  )
})
