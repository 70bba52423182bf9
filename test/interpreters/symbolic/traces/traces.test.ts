import { Effect, Stream } from "effect"
import { expect, it } from "vitest"
import { catalogue } from "../../../../src/algorithms/index.ts"
import { compareAndSwap, read, replay, traces, until, write } from "../../../../src/index.ts"
import { increment, x, y } from "../../../support/programs.ts"
import { scenarioOf } from "../../../support/run.ts"

const all = (scenario, options?) => Effect.runPromise(Stream.runCollect(traces(scenario, options)))

// The counts of the first three are those of GenMC's test suite. One round of snapshots by three has 19 outcomes.
it.each([
  ["readers", 2, 4],
  ["readers", 8, 256],
  ["readers", 13, 8192],
  ["last-zero", 5, 64],
  ["last-zero", 10, 3328],
  ["indexer", 12, 8],
  ["indexer", 15, 4096],
  ["commit-adopt", 3, 13 * 19 * 19],
])("%s -n %i has %i traces", async (name, n, count) => {
  expect(await Effect.runPromise(Stream.runCount(traces(catalogue[name](n))))).toBe(count)
})

it.each([0, 1])("a reader beside a read and a write has two traces, as process %i", async (reader) => {
  const found = await all(scenarioOf([increment].toSpliced(reader, 0, read(x))))
  expect(found.map(({ results }) => results[reader]).sort()).toEqual([0, 1])
})

it("gives each trace its happens-before order, and steps that replay", async () => {
  const scenario = scenarioOf([Effect.andThen(write(x, 1), write(y, 1)), read(y)])
  const found = await all(scenario)
  const orderOf = ({ steps, happensBefore }) => {
    const name = (i) => steps[i].kind[0] + steps[i].register
    return happensBefore
      .flatMap((causes, i) => causes.map((cause) => `${name(cause)}<${name(i)}`))
      .sort()
      .join(" ")
  }
  expect(found.map(orderOf).sort()).toEqual(["ry<wy wx<wy", "wx<wy wy<ry"])
  for (const trace of found)
    expect((await Effect.runPromise(replay(scenario, trace))).results[1]).toBe(trace.results[1])
})

it("gives every interleaving on request", async () => {
  const found = await all(scenarioOf([increment, increment]), { interleavings: true })
  expect(found.map(({ steps }) => steps.map(({ process }) => process).join("")).sort()).toEqual([
    "0011",
    "0101",
    "0110",
    "1001",
    "1010",
    "1100",
  ])
})

it("gives the first of a trillion traces without the rest", async () => {
  expect(await Effect.runPromise(Stream.runCollect(Stream.take(traces(catalogue.readers(40)), 10)))).toHaveLength(10)
})

it("marks the traces that a cycle cuts short", async () => {
  const scenario = scenarioOf([write(x, 1), until(read(x), Boolean)])
  const summary = async (laps) =>
    (await all(scenario, { laps })).map(({ steps, complete }) => `${steps.length} ${complete}`).sort()
  expect(await summary(0)).toEqual(["2 false", "2 true"])
  expect(await summary(1)).toEqual(["2 true", "3 false", "3 true"])
})

it("follows a retry loop to its end when no execution is infinite", async () => {
  const add = until(
    Effect.flatMap(read(x), (seen) => Effect.map(compareAndSwap(x, seen, seen + 1), (found) => found === seen)),
    Boolean,
  )
  // Either goes first, and the other reads before or after its swap.
  expect((await all(scenarioOf([add, add]))).map(({ complete }) => complete)).toEqual([true, true, true, true])
})

it("shows symbolic inputs with their condition", async () => {
  expect(new Set((await all(catalogue["commit-adopt"](2))).map(({ condition }) => condition))).toEqual(
    new Set(["a < b", "b < a", "a = b"]),
  )
})

it("splits into shards that add up exactly", async () => {
  const texts = async (shard) => (await all(catalogue["last-zero"](5), { shard })).map((trace) => JSON.stringify(trace))
  const parts = await Promise.all([1, 2, 3].map((index) => texts({ index, count: 3 })))
  expect(parts.flat().sort()).toEqual((await texts(undefined)).sort())
})
