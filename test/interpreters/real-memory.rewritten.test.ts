import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { Deterministic, Property, read, Symbolic } from "../../src/index.ts"
import { x } from "../support/programs.ts"
import { failure, run, scenarioOf } from "../support/run.ts"

const cells = new Int32Array(new SharedArrayBuffer(8))
const ring = { views: [cells] }
const handing = Effect.succeed(cells)
const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true })
class Lock {
  static cells = cells
  isHeld = () => false
}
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

it.each([
  ["ring", Effect.map(read(x), () => ring.views[0][1])],
  ["Lock", Effect.map(read(x), () => new Lock().isHeld() || Lock.cells[0])],
  ["handing", Effect.flatMap(read(x), () => Effect.map(handing, (view) => view[0]))],
  ["memory", Effect.map(read(x), () => new Int32Array(memory.buffer)[0])],
])("refuses a plain access to the shared memory in %s", async (name, process) => {
  expect((await failure(scenarioOf([process]))).message).toContain(`uses the SharedArrayBuffer in ${name}`)
})

it("says so when no process takes a step", async () => {
  const report = await run(scenarioOf([Effect.succeed(1)], [Property.terminates]))
  expect(report.properties[0].reason).toMatch(/no process takes a step/)
})
