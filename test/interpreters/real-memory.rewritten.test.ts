import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { Deterministic, Property, read, Symbolic } from "../../src/index.ts"
import { x } from "../support/programs.ts"
import { failure, run, scenarioOf } from "../support/run.ts"

const cells = new Int32Array(new SharedArrayBuffer(8))
const ring = { views: [cells] }
const unshared = new Int32Array(1)

describe.each([
  ["symbolic", Symbolic.layer()],
  ["deterministic", Deterministic.layer({ runs: 1 })],
])("%s", (_, layer) => {
  it.each([
    ["Atomics on shared memory", Effect.sync(() => Atomics.load(cells, 0))],
    ["Atomics on any memory", Effect.map(read(x), () => Atomics.load(unshared, 0))],
  ])("refuses %s, and says what to write", async (_, process) => {
    expect((await failure(scenarioOf([process, process]), layer)).message).toMatch(/is no step.*Declare a Register/)
  })
})

it("refuses a plain access to shared memory, and names the variable", async () => {
  const process = Effect.map(read(x), () => ring.views[0][1])
  expect((await failure(scenarioOf([process]))).message).toContain("uses the SharedArrayBuffer in ring")
})

it("says so when no process takes a step", async () => {
  const report = await run(scenarioOf([Effect.succeed(1)], [Property.terminates]))
  expect(report.properties[0].reason).toMatch(/no process takes a step/)
})
