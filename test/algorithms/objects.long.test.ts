import { Effect, Layer, Order, Schema } from "effect"
import { describe, expect, it } from "vitest"
import {
  catalogue,
  collect,
  makeAdaptiveSnapshot,
  makeAtomicCounter,
  makeAtomicRegister,
  makeCommitAdopt,
  makeRegisterCounter,
  makeRegularRegister,
  makeSafeRegister,
  makeSnapshot,
  snapshotsFromRegisters,
} from "../../src/algorithms/index.ts"
import {
  Deterministic,
  operation,
  Property,
  Register,
  Snapshots,
  Spec,
  Symbolic,
  self,
  write,
} from "../../src/index.ts"
import { asSet, range, run, scenarioOf, statuses } from "../support/run.ts"

describe("outcomes", () => {
  it.each([
    [2, 6],
    [3, 18],
  ])("of the splitter at n=%i are the %i with at most one stop, less all-left and all-right", async (n, count) => {
    const vectors = range(n).reduce((all) => all.flatMap((v) => ["stop", "left", "right"].map((d) => [...v, d])), [[]])
    const expected = vectors.filter(
      (v) => v.filter((d) => d === "stop").length <= 1 && (v.includes("stop") || new Set(v).size > 1),
    )
    const report = await run(catalogue.splitter(n))
    expect(expected).toHaveLength(count)
    expect(asSet(report.outcomes)).toEqual(asSet(expected))
    expect(report.stepBounds).toEqual([{ operation: "enter", worstCase: 4 }])
  })

  const cells = (object) => Register.array(object.name, object.schema, object.initial)
  const collects = Layer.succeed(Snapshots, {
    update: (object, value) => Effect.flatMap(self, (i) => write(cells(object).at(i), value)),
    snapshot: (object) => collect(cells(object)),
  })

  it.each([
    ["one-step snapshots", Layer.empty],
    ["snapshots from registers", snapshotsFromRegisters],
    ["collects", collects],
  ])("of commit-adopt on (0, 1) are the same five with %s", async (_, layer) => {
    const propose = makeCommitAdopt("ca", Schema.Int, Order.Number)
    const { outcomes } = await run(scenarioOf([0, 1].map((input) => Effect.provide(propose(input), layer))))
    const short = outcomes.map((outcome) => outcome.map(({ grade, value }) => grade[0] + value).join(""))
    expect(short).toEqual(["a0a0", "a0a1", "a1a1", "a1c1", "c0a0"])
  })

  it.each([
    [2, 3],
    [3, 13],
  ])("of the immediate snapshot at n=%i number %i", async (n, count) => {
    expect((await run(catalogue["immediate-snapshot"](n))).outcomes).toHaveLength(count)
  })
})

it("the filter lock has 176,027 states at n=4, as SPIN counts them", async () => {
  const report = await run(catalogue["filter-lock"](4), Symbolic.layer({ reduction: false }))
  expect(report).toMatchObject({ status: "verified", stats: { states: 176_027 } })
})

it("the adaptive snapshot costs the same at n=4 and n=64 with two updaters, and the plain one does not", () => {
  const steps = (make, n) => {
    const { update, scan } = make("R", Schema.Int, 0)
    const processes = range(n).map((i) => (i < 2 ? Effect.andThen(update(i + 1), scan) : Effect.void))
    const { steps, results } = Deterministic.run(scenarioOf(processes), { scheduler: "round-robin" })
    expect(results[0].slice(0, 3)).toEqual([1, 2, 0])
    return steps.length
  }
  expect(steps(makeAdaptiveSnapshot, 64)).toBe(steps(makeAdaptiveSnapshot, 4))
  expect(steps(makeSnapshot, 64)).toBeGreaterThan(10 * steps(makeSnapshot, 4))
})

it("a scan of the wait-free snapshot takes at most n+1 collects", async () => {
  const report = await run(catalogue.snapshot(2), Symbolic.layer(), { properties: ["wait-free"] })
  expect(report.stepBounds).toEqual([
    { operation: "scan", worstCase: 6 },
    { operation: "update", worstCase: 7 },
  ])
})

describe("registers", () => {
  const judge = async (register, readers) => {
    const reader = Effect.replicateEffect(operation("read", null, register.read), 3 - readers, { discard: true })
    const processes = [operation("write", 1, register.write(1)), ...range(readers).map(() => reader)]
    return statuses(await run(scenarioOf(processes, [Property.regular(0), Property.linearizable(Spec.register(0))])))
  }

  it("a safe register is not regular, and a regular one is not atomic", async () => {
    expect(await judge(makeSafeRegister("r", Schema.Int, 0, [0, 1, 2]), 1)).toEqual({
      regular: "violated",
      linearizable: "violated",
    })
    expect(await judge(makeRegularRegister("r", Schema.Int, 0), 1)).toEqual({
      regular: "verified",
      linearizable: "violated",
    })
  })

  it("remembering the newest version makes the majority register atomic for one reader, and not for two", async () => {
    const register = makeAtomicRegister("r", Schema.Int, 0, { readers: "one" })
    expect((await judge(register, 1)).linearizable).toBe("verified")
    expect((await judge(register, 2)).linearizable).toBe("violated")
  })
})

it.each([makeAtomicCounter, makeRegisterCounter])("a counter is linearizable: %#", async (make) => {
  const { increment, read } = make("c")
  const process = Effect.andThen(operation("increment", null, increment), operation("read", null, read))
  expect((await run(scenarioOf([process, process, process], [Property.linearizable(Spec.counter())]))).status).toBe(
    "verified",
  )
})

it("counter consensus decides within 13 steps alone, and is not lock-free", async () => {
  const report = await run(catalogue["counter-consensus"](2), Symbolic.layer(), {
    properties: ["obstruction-free", "lock-free"],
  })
  expect(report.stepBounds).toEqual([{ operation: "propose", worstCase: null, alone: 13 }])
  expect(statuses(report)).toEqual({ "obstruction-free": "verified", "lock-free": "violated" })
})
