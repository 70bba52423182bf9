import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import {
  again,
  atomically,
  Deterministic,
  done,
  forever,
  Heap,
  loop,
  operation,
  Property,
  Register,
  read,
  Stamp,
  Symbolic,
  timestamp,
  write,
} from "../../../src/index.ts"
import { failure, range, run, scenarioOf, statuses, verdictOf } from "../../support/run.ts"
import { doubleFree, fresh, identities, Node, reuse, sentinel, staleRead, top } from "./programs.ts"

describe.each([
  ["symbolic", Symbolic.layer(), "verified"],
  ["deterministic", Deterministic.layer({ runs: 20 }), "passed"],
])("%s", (_, layer, holds) => {
  it("gives one node one pointer", async () => {
    expect(statuses(await run(identities, layer))).toEqual({ "all-true": holds, walks: holds, "memory-safe": holds })
  })

  it("keeps a freed node's fields, and calls reading them unsafe", async () => {
    const report = await run(staleRead, layer)
    expect(statuses(report)).toEqual({ "all-true": holds, "memory-safe": "violated" })
    expect(verdictOf(report, "memory-safe").reason).toBe("process 0 reads node1.value after its node was freed")
  })

  it("finds a double free", async () => {
    expect(verdictOf(await run(doubleFree, layer), "memory-safe").reason).toContain("frees sentinel a second time")
  })

  it("may reuse a freed node, and may not", async () => {
    expect((await run(reuse, layer)).outcomes).toEqual([[[false, 1]], [[true, 2]]])
  })

  it.each([
    ["as a number", (node) => node + 1, "can only be stored"],
    ["in a string", (node) => `${node}`, "can only be stored"],
    ["as an index", (node) => [1, 2][node], "can only be stored"],
    ["as an index of registers", (node) => Register.array("a", Schema.Int, 0).at(node), "can only be stored"],
    ["in JSON", (node) => JSON.stringify(node), "can only be stored"],
    ["in an order", (node) => node < sentinel, "can only be stored"],
    ["as a stamp", (node) => Stamp.order(node, node), "can be compared"],
    ["by assigning to a field", (node) => Object.assign(node, { next: null }), "write(pointer.next, value)"],
  ])("refuses a pointer used %s", async (_, use, message) => {
    expect((await failure(scenarioOf([Effect.map(fresh(), use)]), layer)).message).toContain(message)
  })

  it("shows nothing of which node a pointer is", async () => {
    const looks = Effect.map(Effect.all([fresh(), fresh()]), (nodes) =>
      nodes.map((node) => [{ ...node }, node.next.name]),
    )
    const [[[one, other]]] = (await run(scenarioOf([looks]), layer)).outcomes
    expect(one).toEqual(other)
  })

  it.each([
    [Node.alloc({ value: "one", next: null }), "the Schema of node.value rejects"],
    [Node.alloc({ value: 1, next: null, prev: null }), "has no field prev"],
    [Node.free(null), "free needs a pointer to a node of node"],
    [atomically(fresh()), "move the alloc out of it"],
    [Effect.flatMap(fresh(), read), "take one of the pointer's fields"],
    [Effect.andThen(fresh(), Heap.make("node", () => ({ key: Schema.Int })).alloc({ key: 1 })), "declared twice"],
    [
      Effect.andThen(read(sentinel.value), read(Node.initial("sentinel", { value: 1, next: null }).value)),
      "declared twice",
    ],
  ])("names a mistake: %#", async (process, message) => {
    expect((await failure(scenarioOf([process]), layer)).message).toContain(message)
  })
})

it("gives two equal declarations of an initial node one pointer", () => {
  const twin = Heap.make("node", (pointer) => ({ value: Schema.Int, next: Schema.NullOr(pointer) }))
  expect(twin.initial("sentinel", { value: 0, next: null })).toBe(sentinel)
})

const chainOf = Effect.fnUntraced(function* (length) {
  let first = null
  for (const value of range(length)) first = yield* fresh(value, first)
  return first
})

const lastValue = (first) =>
  loop(first, function* (node) {
    const next = yield* read(node.next)
    return next === null ? done(yield* read(node.value)) : again(next)
  })

describe("links that were forgotten", () => {
  // The operation leaves the process nothing but the first pointer.
  const chain = (length) => operation("build", null, chainOf(length))

  it.each([2, 5, 12])("are brought back when a process follows %i of them", async (length) => {
    expect((await run(scenarioOf([Effect.flatMap(chain(length), lastValue)]))).outcomes).toEqual([[0]])
  })

  it("and when a property does", async () => {
    const lengthOf = (value, node) => (node === null ? 0 : 1 + lengthOf(value, value(node.next)))
    const short = Property.atEnd("short", ({ value }) => lengthOf(value, sentinel) < 7)
    const report = await run(scenarioOf([Effect.flatMap(chain(6), (first) => write(sentinel.next, first))], [short]))
    expect(report.status).toBe("violated")
  })
})

it("drops garbage, with the stamps in it", async () => {
  const Stamped = Heap.make("stamped", () => ({ at: Stamp.schema }))
  const latest = Register.make("latest", Schema.NullOr(Stamped.pointer), null)
  const renew = Effect.flatMap(timestamp, (at) => Effect.flatMap(Stamped.alloc({ at }), (node) => write(latest, node)))
  const report = await run(scenarioOf([forever(operation("renew", null, renew))], [Property.waitFree]))
  expect(report).toMatchObject({ status: "verified", stats: { states: 6 } })
})

it("takes the steps on a private node in one order", async () => {
  const busy = (value) =>
    Effect.flatMap(fresh(), (node) =>
      Effect.andThen(
        Effect.forEach(range(10), () => write(node.value, value)),
        write(top, node),
      ),
    )
  const scenario = scenarioOf([busy(1), busy(2), busy(3)], [Property.memorySafe])
  const [reduced, whole] = [await run(scenario), await run(scenario, Symbolic.layer({ reduction: false }))]
  expect(reduced.stats.states * 20).toBeLessThan(whole.stats.states)
})

it("says what grows, when a list has no bound", async () => {
  const push = Effect.flatMap(read(top), (next) => Effect.flatMap(fresh(0, next), (node) => write(top, node)))
  expect(verdictOf(await run(scenarioOf([forever(push)], [Property.memorySafe])), "memory-safe")).toMatchObject({
    status: "inconclusive",
    reason: expect.stringContaining("the nodes of the heap node keep growing"),
  })
})

describe("a reuse that would leave no trace once the node is garbage", () => {
  const neverNine = Property.always("never-nine", ({ results }) => results[0] !== 9)

  it("is still tried before a stale read", async () => {
    const stale = Effect.flatMap(fresh(1), (node) => Effect.andThen(Node.free(node), read(node.value)))
    expect((await run(scenarioOf([stale, Effect.asVoid(fresh(9))], [neverNine]))).status).toBe("violated")
  })

  it("also if the node has yet to be freed", async () => {
    const reader = operation(
      "look",
      null,
      Effect.flatMap(read(top), (node) => (node ? read(node.value) : Effect.succeed(0))),
    )
    const recycler = Effect.gen(function* () {
      yield* operation(
        "retire",
        null,
        Effect.flatMap(fresh(1), (node) => Effect.all([write(top, node), write(top, null), Node.free(node)])),
      )
      yield* fresh(9)
    })
    expect((await run(scenarioOf([reader, recycler], [neverNine]))).status).toBe("violated")
  })
})

it("finds its way back past an initial node that was freed before any other was made", async () => {
  const process = Effect.all([Node.free(sentinel), write(top, null), timestamp, Node.free(sentinel)], { discard: true })
  expect((await run(scenarioOf([process], [Property.memorySafe]))).status).toBe("violated")
})
