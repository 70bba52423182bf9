import { Chunk, Effect, Equal, HashMap, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import {
  BaseObject,
  background,
  choose,
  compareAndSwap,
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
  send,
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

  it("remembers which request a later one waits behind, after the operation that sent it has folded", async () => {
    const objects = BaseObject.group("objects", { count: 2, silent: 0 })
    const block = Effect.flatMap(choose([0, 1]), (b) => Effect.asVoid(send(objects[b], until(read(y), Boolean))))
    const process = Effect.all([operation("block", null, block), send(objects[0], write(x, 1)), read(y)])
    expect(
      (await run(scenarioOf([process], [Property.always("zero", ({ value }) => value(x) === 0)]), layer)).status,
    ).toBe("violated")
  })

  it("holds Effect's collections, and lets Effect.retry run", async () => {
    const map = Register.make("map", Schema.HashMap(Schema.Int, Schema.Chunk(Schema.Int)), HashMap.empty())
    const add = Effect.fnUntraced(function* (key) {
      const seen = yield* read(map)
      if (!Equal.equals(yield* compareAndSwap(map, seen, HashMap.set(seen, key, Chunk.make(key))), seen))
        yield* Effect.fail("lost")
    })
    const processes = [1, 2].map((key) => Effect.orDie(Effect.retry(add(key), { times: 1 })))
    expect(
      (await run(scenarioOf(processes, [Property.atEnd("both", ({ value }) => HashMap.size(value(map)) === 2)]), layer))
        .status,
    ).toBe("verified")
  })

  it("lets one task use a Local, although its number depends on the execution", async () => {
    const kept = Local.make("kept", Schema.Int, 0)
    const maybe = Effect.flatMap(choose([0, 1]), (extra) => (extra ? background(write(y, 1)) : Effect.void))
    const process = Effect.all([
      maybe,
      background(Effect.andThen(Local.set(kept, 1), write(x, 1))),
      until(read(x), Boolean),
    ])
    expect((await run(scenarioOf([process], [Property.terminates]), layer)).status).toBe("verified")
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

  it("by a limit at a process's very first step", async () => {
    expect((await run(scenarioOf([choose(range(5000))], [Property.terminates]))).properties[0].reason).toContain(
      "over 4096 possible answers",
    )
  })

  it("gives no step bound for an operation that only ever meets the scenario's bound", async () => {
    const never = operation("never", null, Effect.andThen(read(x), cutOff("one step")))
    expect((await run(scenarioOf([never], [Property.obstructionFree]))).stepBounds).toBeUndefined()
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
