import { Effect, Schema, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { catalogue, makeTreiberStack } from "../../../src/algorithms/index.ts"
import {
  assert,
  Deterministic,
  Item,
  modify,
  Property,
  Register,
  read,
  replay,
  Scenario,
  Spec,
  Symbolic,
  traces,
  until,
} from "../../../src/index.ts"
import { failure, run, statuses, verdictOf } from "../../support/run.ts"

const items = Register.make("items", Schema.Array(Item.schema), [])
const enqueue = { run: (item) => modify(items, (all) => [null, [...all, item]]), input: "item" }
const dequeue = modify(items, (all) => [all[0] ?? null, all.slice(1)])
const queue = (rest) =>
  Scenario.object({ name: "queue", processes: 2, spec: Spec.queue(), operations: { enqueue, dequeue }, ...rest })
const holdsAtMost = (most) => Property.always(`at-most-${most}`, ({ value }) => value(items).length <= most)
const allTraces = (scenario, options) => Effect.runPromise(Stream.runCollect(traces(scenario, options)))

it("tells of a violation at once, and gives up the other searches of an object that is not linearizable", async () => {
  const tallies = Register.array("tallies", Schema.Int, 0)
  const miscount = (i) => modify(tallies.at(i), (count) => ["wrong", (count + 1) % 100])
  const operations = { enqueue, dequeue: { run: miscount, input: [0, 1, 2, 3] } }
  const told = new Set()
  const onProgress = ({ violated }) => told.add(String(violated))
  const report = await run(queue({ operations, properties: [Property.lockFree] }), undefined, { onProgress })
  expect(statuses(report)).toEqual({ linearizable: "violated", "lock-free": "inconclusive" })
  expect(verdictOf(report, "lock-free").reason).toContain("given up")
  expect(told).toContain("linearizable")
})

describe.each([
  ["symbolic", Symbolic.layer(), "verified"],
  ["deterministic", Deterministic.layer({ runs: 20, maxSteps: 200 }), "passed"],
])("%s", (_, layer, holds) => {
  it.each([
    [{}, 2, "calls without end, at most 2 items at once"],
    [{ capacity: 3 }, 3, "calls without end, at most 3 items at once"],
    [{ calls: 2 }, 4, "2 calls by each process"],
    [{ calls: [1, 2] }, 3, "1 call by process 0, 2 by process 1"],
  ])("fills the object as far as %j allows, and says so", async (workload, most, summary) => {
    const report = await run(queue({ ...workload, properties: [holdsAtMost(most), holdsAtMost(most - 1)] }), layer)
    expect(report.properties.map(({ status }) => status)).toEqual([holds, holds, "violated"])
    for (const { reason } of report.properties) expect(reason).toContain(`workload: ${summary}`)
    expect(report.properties[2].counterexample.steps.map(({ call }) => call.name)).toEqual(Array(most).fill("enqueue"))
  })

  it("lets only the processes in `by` call", async () => {
    const operations = { enqueue: { ...enqueue, by: [1] }, dequeue }
    const { steps } = verdictOf(
      await run(queue({ operations, properties: [holdsAtMost(1)] }), layer),
      "at-most-1",
    ).counterexample
    expect(steps.map(({ process }) => process)).toEqual([1, 1])
  })

  it("shows an assertion that fails before a call's first step", async () => {
    const operations = { dequeue: { run: (k) => Effect.andThen(assert(k < 2, "too large"), dequeue), input: [1, 2] } }
    const { steps } = verdictOf(await run(queue({ operations }), layer), "assertions").counterexample
    expect(steps).toMatchObject([{ kind: "local", call: { input: 2 } }])
  })

  it("refuses an item that is used as a number, with the steps to it", async () => {
    const error = await failure(
      queue({ operations: { dequeue, enqueue: { run: (item) => enqueue.run(item + 1), input: "item" } } }),
      layer,
    )
    expect(error.message).toContain("an Item can only be stored")
    expect(error.report.properties[0].counterexample.steps).toMatchObject([{ pick: 1 }])
  })
})

describe("a client that waits for room", () => {
  const producers = { operations: { enqueue } }

  it("breaks no progress condition", async () => {
    const properties = [Property.waitFree, Property.lockFree, Property.terminates, Property.starvationFree]
    for (const calls of [undefined, 3])
      expect((await run(queue({ ...producers, calls, capacity: 2, properties }))).status).toBe("verified")
  })

  it("goes on when there is room, so that a consumer need not starve", async () => {
    const take = until(dequeue, (item) => item !== null)
    const operations = { enqueue: { ...enqueue, by: [0] }, dequeue: { run: () => take, by: [1] } }
    const report = await run(
      queue({ operations, capacity: 1, mayStop: false, properties: [Property.starvationFree, Property.lockFree] }),
    )
    expect(statuses(report)).toEqual({
      linearizable: "verified",
      "starvation-free": "verified",
      "lock-free": "violated",
    })
  })

  it("stays in its last state for ever", async () => {
    const empties = Property.eventually("empties", ({ value }) => value(items).length === 0)
    expect(
      verdictOf(await run(queue({ ...producers, mayStop: false, properties: [empties] })), "empties").counterexample
        .steps,
    ).toHaveLength(2)
  })

  it("cuts a trace", async () => {
    const all = await allTraces(queue({ ...producers, calls: 1, capacity: 1 }))
    expect(all.map(({ complete, steps }) => [complete, steps.map(({ process }) => process)]).sort()).toEqual([
      [false, [0]],
      [false, [1]],
    ])
  })
})

it("lists each pair of calls, in each order that conflicts, and each trace replays", async () => {
  const scenario = queue({ calls: 1 })
  const all = await allTraces(scenario)
  expect(all).toHaveLength(2 * 2 * 2)
  for (const trace of all) expect((await Effect.runPromise(replay(scenario, trace))).ended).toBe(true)
})

it("uses symmetry under the monitor, and still finds a fault that needs two roles", async () => {
  const [reduced, whole] = await Promise.all(
    [["symmetry"], false].map((reduction) =>
      run(catalogue["treiber-stack"](3), Symbolic.layer({ reduction }), { properties: ["linearizable"] }),
    ),
  )
  expect(reduced.stats.states * 4).toBeLessThan(whole.stats.states)
  const twin = await run(catalogue["herlihy-wing-queue:one-sweep"](3, { calls: 2 }))
  expect(twin).toMatchObject({ status: "violated", stats: { reductions: expect.arrayContaining(["symmetry"]) } })
})

it("says what grows, when inputs are not counted", async () => {
  const { push, pop } = makeTreiberStack("s", Schema.Int)
  const operations = { push: { run: push, input: [1, 2] }, pop }
  const report = await run(Scenario.object({ name: "stack", processes: 2, spec: Spec.stack(), operations }))
  expect(report.properties[0]).toMatchObject({
    status: "inconclusive",
    reason: expect.stringContaining("s.node keep growing"),
  })
})

it.each([
  [{ operations: {} }, "at least one operation"],
  [{ operations: { enqueue: enqueue.run } }, "must be an Effect, or { run, input }"],
  [{ operations: { enqueue: { run: enqueue.run, inputs: [1] } } }, "Did you mean input?"],
  [{ operations: { enqueue: { ...enqueue, input: [] } } }, "at least one value"],
  [{ operations: { enqueue: { ...enqueue, by: [2] } } }, "from 0 to 1"],
  [{ calls: [1] }, "1 number, for 2 processes"],
  [{ mayStop: 1 }, "mayStop must be true or false"],
  [{ capacity: 0 }, "capacity must be a whole number"],
  [{ processes: [dequeue] }, "the number of processes"],
  [{ spec: null }, "a spec is"],
])("refuses %j", (options, message) => {
  expect(() => queue(options)).toThrow(message)
})

it("lists the traces of a call that would spin only beyond the capacity", async () => {
  const roomy = until(read(items), (all) => all.length < 1)
  const operations = { enqueue: { run: (item) => Effect.andThen(roomy, enqueue.run(item)), input: "item" } }
  expect(await allTraces(queue({ operations, calls: 1, capacity: 1 }))).toHaveLength(2)
})
