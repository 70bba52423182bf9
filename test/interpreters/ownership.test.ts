import { Effect, MutableRef, Schema } from "effect"
import { describe, expect, it } from "vitest"
import {
  again,
  BaseObject,
  background,
  checkHistory,
  choose,
  Deterministic,
  done,
  fetchAndAdd,
  loop,
  operation,
  Property,
  quorum,
  Register,
  read,
  Spec,
  Symbolic,
  send,
  write,
} from "../../src/index.ts"
import { x, y } from "../support/programs.ts"
import { run, scenarioOf, statuses } from "../support/run.ts"

describe.each([
  ["symbolic", Symbolic.layer(), "verified"],
  ["deterministic", Deterministic.layer({ runs: 100 }), "passed"],
])("on the %s interpreter, code that changes a value in place has it to itself", (_, layer, holds) => {
  const outcomesOf = async (processes) => (await run(scenarioOf(processes), layer)).outcomes

  it("a loop's first state", async () => {
    const first = new Set()
    const watcher = loop(first, function* (seen) {
      seen.add(yield* read(x))
      return seen.has(1) ? done(seen.has(0)) : again(seen)
    })
    expect(await outcomesOf([watcher, write(x, 1)])).toEqual([
      [false, null],
      [true, null],
    ])
    expect(first.size).toBe(0)
  })

  it("a constant inside a state, given to again, or given to done", async () => {
    const [inner, reset, result] = [[], new Map(), { count: 0 }]
    const process = Effect.gen(function* () {
      const given = yield* loop({ inner }, function* (state) {
        yield* read(x)
        if (state instanceof Map) return state.set(state.size, 0).size === 1 ? done(result) : done({ count: -9 })
        return state.inner.push(0) === 1 ? again(reset) : done({ count: -5 })
      })
      given.count++
      yield* read(x)
      return given.count
    })
    expect(await outcomesOf([process, process])).toEqual([[1, 1]])
  })

  it("a first state that is a constant of a helper, of a spec, or of two tasks", async () => {
    const START = { count: 0 }
    const thrice = () =>
      loop(START, (state) => Effect.as(read(x), ++state.count < 3 ? again(state) : done(state.count)))
    const twice = Effect.gen(function* () {
      return [yield* thrice(), yield* thrice()]
    })
    expect(await outcomesOf([twice])).toEqual([[[3, 3]]])

    const EMPTY = []
    const filling = loop(EMPTY, (items) =>
      Effect.map(read(x), (item) => (items.push(item) ? done(items) : again(items))),
    )
    const scenario = scenarioOf([operation("read", null, filling)], [Property.linearizable(Spec.register(EMPTY))])
    expect((await run(scenario, layer)).status).toBe("violated")

    const serving = Effect.gen(function* () {
      const counting = loop({ i: 0 }, (state) => Effect.as(fetchAndAdd(y, 1), ++state.i < 2 ? again(state) : done()))
      const objects = BaseObject.group("o", { count: 2, silent: 0 })
      yield* quorum(2, yield* Effect.forEach(objects, (object) => send(object, counting)))
      return yield* read(y)
    })
    expect(await outcomesOf([serving])).toEqual([[4]])
  })

  it("a state that is an instance of one of Effect's classes", async () => {
    const counting = loop(MutableRef.make(0), (count) =>
      Effect.as(read(x), MutableRef.incrementAndGet(count) < 2 ? again(count) : done(count.current)),
    )
    expect(await outcomesOf([counting])).toEqual([[2]])
  })

  it("an option of choose", async () => {
    const batches = [[1, 2]]
    expect(await outcomesOf([Effect.map(choose(batches), (batch) => batch.pop())])).toEqual([[2]])
  })

  it("an operation's input", async () => {
    const input = [1, 2]
    const process = operation(
      "take",
      input,
      Effect.map(read(x), () => input.pop()),
    )
    expect(await outcomesOf([process, process])).toEqual([[2, 2]])
  })

  it("a state is still the very constant that it was given as", async () => {
    const [IDLE, BUSY] = [{ name: "idle" }, { name: "busy" }]
    const process = loop(IDLE, (state) => Effect.as(read(x), state === IDLE ? again(BUSY) : done(state === BUSY)))
    expect(await outcomesOf([process, process])).toEqual([[true, true]])
  })

  it("a register's initial value, and a value on its way to one", async () => {
    const initial = [0]
    const list = Register.make("list", Schema.Array(Schema.Int), initial)
    const lists = Register.array("lists", Schema.Array(Schema.Int), initial)
    initial.push(1)
    const process = Effect.all([read(list), read(lists.at(3))])
    expect(await outcomesOf([process])).toEqual([[[[0], [0]]]])
  })

  it("the results that a property is shown", async () => {
    const spoils = ({ results }) => results.fill(7).length === 2 && results[0] === 7
    const properties = [
      Property.always("spoils", spoils),
      Property.always("sees", ({ results }) => !results.includes(7)),
    ]
    expect(statuses(await run(scenarioOf([read(x), read(y)], properties), layer))).toEqual({
      spoils: holds,
      sees: holds,
    })
  })

  it("the state of a monitor or a spec, and the input of its partition", async () => {
    const add = operation("add", [1], Effect.as(background(read(y)), null))
    const monitor = { initial: [], step: (calls, _, reject) => (calls.push(0) > 4 ? reject("too many") : calls) }
    const spec = {
      initial: [],
      step: (all, _, input) => [all, all.push(0) > 2 || input.length !== 1 || null],
      partition: (_, input) => input.pop(),
    }
    const report = await run(
      scenarioOf([add, add], [Property.monitor("few", monitor), Property.linearizable(spec)]),
      layer,
    )
    expect(statuses(report)).toEqual({ few: holds, linearizable: holds })
  })
})

it("leaves a recorded history as it was", () => {
  const calls = [{ process: 0, name: "add", input: [1], start: 0, end: 1 }]
  checkHistory(
    { initial: 0, step: (state, _, input) => [state, void input.pop()], partition: (_, input) => input.pop() },
    calls,
  )
  expect(calls[0].input).toEqual([1])
})
