import { Effect, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { electionScenario, suspicionScenario } from "../../src/algorithms/catalogue/detectors.ts"
import { claim } from "../../src/algorithms/catalogue/managers.ts"
import {
  catalogue,
  makeAtomicCounter,
  makeCounterConsensus,
  managed,
  omegaManager,
  timestampManager,
} from "../../src/algorithms/index.ts"
import {
  ContentionManager,
  Deterministic,
  EventuallyPerfect,
  forever,
  operation,
  Property,
  read,
  self,
  until,
  write,
} from "../../src/index.ts"
import { x, y } from "../support/programs.ts"
import { range, run, scenarioOf, statuses } from "../support/run.ts"

const trusting = Layer.succeed(EventuallyPerfect, { suspected: Effect.succeed([]) })
const blindManager = Layer.provide(timestampManager, trusting)

it("a detector that never suspects a crashed leader makes the survivor wait for ever", async () => {
  const process = Effect.provide(forever(operation("claim", null, claim)), blindManager)
  const [{ status, counterexample }] = (await run(scenarioOf([process, process], [Property.waitFree]))).properties
  const crash = counterexample.steps.at(-1)
  expect(status).toBe("violated")
  expect(crash.kind).toBe("crash")
  expect(counterexample.starved).toEqual([1 - crash.process])
  expect(counterexample.cycle.every(({ kind }) => kind === "read")).toBe(true)
})

describe("managed", () => {
  const unaware = Effect.flatMap(self, (i) => until(Effect.andThen(write(x, i), read(x)), (seen) => seen === i))

  it.each([
    ["the Ω manager", omegaManager, { "lock-free": "verified", "wait-free": "violated" }],
    ["the timestamp manager", timestampManager, { "lock-free": "verified", "wait-free": "verified" }],
  ])("gives an operation that knows of no manager the progress of %s", async (_, manager, expected) => {
    const process = Effect.provide(forever(operation("claim", null, managed(unaware, { every: 3 }))), manager)
    expect(statuses(await run(scenarioOf([process, process], [Property.lockFree, Property.waitFree])))).toEqual(
      expected,
    )
  })

  it("calls try every k steps, and resign at the end", () => {
    const noting = Layer.succeed(ContentionManager, { try: write(y, 1), resign: write(y, 2) })
    const process = Effect.provide(managed(Effect.replicateEffect(read(x), 5), { every: 2 }), noting)
    const { steps } = Deterministic.run(scenarioOf([process]))
    expect(steps.map(({ register, value }) => (register === "x" ? "." : "?TR"[value])).join("")).toBe("T..T..T.R")
  })
})

describe("the sampled entries", () => {
  it.each([
    ["managed-consensus", 200],
    ["heartbeat-detector", 12],
    ["timer-omega", 12],
  ])("%s passes", async (name, runs) => {
    const report = await run(catalogue[name](3), Deterministic.layer({ runs }))
    expect(new Set(report.properties.map(({ status }) => status))).toEqual(new Set(["passed"]))
  })

  const failing = async (scenario, maxSteps) =>
    (await run(scenario, Deterministic.layer({ runs: 40, maxSteps }))).properties[0]

  it("timer-omega can keep a dead leader when t+1 crash", async () => {
    const verdict = await failing(electionScenario({ name: "too-many" }, 3, 2), 25_000)
    expect(verdict).toMatchObject({ status: "inconclusive", reason: expect.stringContaining("had not settled") })
  })

  it("the heartbeat check fails for a detector that suspects nobody", async () => {
    const verdict = await failing(suspicionScenario({ name: "trusting" }, 2, trusting), 14_000)
    expect(verdict).toMatchObject({ status: "inconclusive", reason: expect.stringContaining("had not settled") })
  })

  it("managed consensus does not pass with such a detector", async () => {
    const propose = makeCounterConsensus([makeAtomicCounter("C0"), makeAtomicCounter("C1")])
    const processes = range(2).map((bit) => Effect.provide(managed(propose(bit)), blindManager))
    const verdict = await failing(scenarioOf(processes, [Property.terminates], { crashes: 1 }), 2000)
    expect(verdict).toMatchObject({ status: "inconclusive", reason: expect.stringContaining("had not returned") })
  })

  it("the symbolic interpreter says that it cannot decide a timing question", async () => {
    const report = await run(catalogue["timer-omega"](3))
    expect(report).toMatchObject({
      status: "inconclusive",
      properties: [{ status: "skipped", reason: expect.stringContaining("timing") }],
    })
  })
})
