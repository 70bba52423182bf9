import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { checkHistory, Spec } from "../../../../src/index.ts"
import { range } from "../../../support/run.ts"

const call = (process, name, input, start, end?, output?) => ({ process, name, input, start, end, output })
const inSequence = (calls) => calls.map(([name, input, output], i) => call(0, name, input, 2 * i, 2 * i + 1, output))

it.each([
  [0, 0, "verified"],
  [0, 1, "verified"],
  [1, 1, "verified"],
  [1, 0, "violated"],
])("judges reads of %i then %i beside a write that never returns", (first, second, status) => {
  const calls = [call(0, "write", 1, 0), call(1, "read", null, 1, 2, first), call(1, "read", null, 3, 4, second)]
  expect(checkHistory(Spec.register(0), calls).status).toBe(status)
})

it("gives a legal order, or the first answer that has none", () => {
  const calls = [call(0, "write", 1, 0, 9), call(1, "read", null, 1, 2, 0), call(1, "read", null, 3, 4, 1)]
  expect(checkHistory(Spec.register(0), calls)).toEqual({ status: "verified", order: [1, 0, 2] })
  expect(checkHistory(Spec.register(0), [...calls, call(2, "read", null, 5, 6, 0)])).toMatchObject({
    status: "violated",
    call: 3,
  })
})

it("does not blame an early call for a later one's wrong answer", () => {
  const calls = [call(0, "fetchAndAdd", 1, 0, 9, 5), call(1, "read", null, 1, 2, 1)]
  expect(checkHistory(Spec.counter(), calls)).toMatchObject({ status: "violated", call: 0 })
})

it("lets calls that touch in time overlap, unless one process made both", () => {
  const stale = (reader) => [call(0, "write", 1, 0, 1), call(reader, "read", null, 1, 2, 0)]
  expect(checkHistory(Spec.register(0), stale(1)).status).toBe("verified")
  expect(checkHistory(Spec.register(0), stale(0)).status).toBe("violated")
})

describe.each([
  [
    "register",
    Spec.register(),
    [
      ["read", null, undefined],
      ["write", 1],
      ["read", null, 1],
    ],
    2,
  ],
  ["counter", Spec.counter(), [["increment"], ["fetchAndAdd", 2, 1], ["read", null, 3]], 1],
  [
    "snapshot",
    Spec.snapshot(2),
    [
      ["update", [1, "a"]],
      ["scan", null, [null, "a"]],
    ],
    ["a", null],
  ],
  [
    "compareAndSwap",
    Spec.compareAndSwap(0),
    [
      ["cas", [0, 1], 0],
      ["cas", [0, 2], 1],
      ["read", null, 1],
    ],
    2,
  ],
  [
    "compareAndSwap, swapped",
    Spec.compareAndSwap(0, { answers: "swapped" }),
    [
      ["cas", [0, 1], true],
      ["cas", [0, 2], false],
    ],
    true,
  ],
  ["queue", Spec.queue(), [["dequeue"], ["enqueue", 1], ["enqueue", 2], ["dequeue", null, 1]], 2],
  ["stack", Spec.stack(), [["pop"], ["push", 1], ["push", 2], ["pop", null, 2]], 1],
  [
    "consensus",
    Spec.consensus(),
    [
      ["propose", "a", "a"],
      ["propose", "b", "a"],
    ],
    "b",
  ],
])("the %s spec", (_, spec, calls, wrong) => {
  it("accepts the right answers, and not a wrong last one", () => {
    expect(checkHistory(spec, inSequence(calls)).status).toBe("verified")
    expect(checkHistory(spec, inSequence(calls.with(-1, [...calls.at(-1).slice(0, 2), wrong])))).toMatchObject({
      status: "violated",
      call: calls.length - 1,
    })
  })
})

it("checks partitions apart, and tolerates a spec that changes its state in place", () => {
  const spec = { initial: [], partition: (_, key) => key, step: (items) => [items, items.push(0)] }
  expect(
    checkHistory(
      spec,
      inSequence([
        ["add", "a", 1],
        ["add", "b", 1],
        ["add", "a", 2],
      ]),
    ).status,
  ).toBe("verified")
  expect(
    checkHistory(
      spec,
      inSequence([
        ["add", "a", 1],
        ["add", "b", 2],
      ]),
    ),
  ).toMatchObject({ status: "violated", call: 1 })
})

it("does work in proportion to the length of a history", () => {
  const work = (length) => {
    let steps = 0
    const spec = { initial: 0, step: (count) => [count + 1, steps++ * 0 + count] }
    // Four calls overlap at a time, and take effect in the reverse of the order they end in.
    const calls = range(length).map((i) =>
      call(i % 4, "next", null, 8 * (i >> 2) + (i % 4), 8 * (i >> 2) + 7 - (i % 4), i),
    )
    expect(checkHistory(spec, calls).status).toBe("verified")
    return steps
  }
  expect(work(20_000)).toBe(10 * work(2000))
})

it("gives up, and says so, on a history that is too hard", () => {
  const calls = [...range(30).map((i) => call(i, "enqueue", i, 0, 1)), call(0, "dequeue", null, 2, 3, "never")]
  expect(checkHistory(Spec.queue(), calls, { maxStates: 5000 }).status).toBe("inconclusive")
})

it.each([
  [call(1, "read", null, 5, 4), "call 1 (read by process 1) ends at 4, before it starts at 5"],
  [call(1, "read", null, undefined, 4), "call 1 (read by process 1) has no numeric start"],
  [call(1, "read", null, 1, undefined, 7), "call 1 (read by process 1) has an output but no end"],
  [call(0, "read", null, 1, 4), "call 1 (read by process 0) starts before call 0, by the same process, has ended"],
  [call(1, "peek", null, 3, 4), 'call 1 (peek by process 1) makes the spec throw: a register has no operation "peek"'],
  [null, "call 1 is not an object"],
])("names the call in a malformed history: %#", (bad, message) => {
  expect(() => checkHistory(Spec.register(), [call(0, "write", 1, 0, 2), bad])).toThrow(message)
})

describe("partitions keep program order where times touch", () => {
  const store = {
    initial: {},
    step: (state, name, key) => (name === "set" ? [{ ...state, [key]: 1 }, null] : [state, state[key] ?? 0]),
  }
  const both = (calls) =>
    [store, { ...store, partition: (_, key) => key }].map((spec) => checkHistory(spec, calls).status)

  it("so store buffering is violated", () => {
    const calls = [
      call(0, "set", "x", 0, 1),
      call(0, "get", "y", 1, 2, 0),
      call(1, "set", "y", 0, 1),
      call(1, "get", "x", 1, 2, 0),
    ]
    expect(both(calls)).toEqual(["violated", "violated"])
  })

  it("so they change no verdict", () => {
    const step = fc.tuple(fc.constantFrom("set", "get"), fc.constantFrom("x", "y", "z"), fc.nat(1), fc.nat(1))
    const verdicts = fc
      .sample(fc.array(fc.array(step, { minLength: 2, maxLength: 3 }), { minLength: 2, maxLength: 3 }), {
        seed: 3,
        numRuns: 3000,
      })
      .map((processes) => {
        const calls = processes.flatMap((steps, process) => {
          let time = 0
          return steps.map(([name, key, length, output]) => {
            time += length
            return call(process, name, key, time - length, time, name === "get" ? output : null)
          })
        })
        const [whole, apart] = both(calls)
        expect(apart).toBe(whole)
        return whole
      })
    expect(new Set(verdicts).size).toBe(2)
  })
})

it("takes partition keys that differ only in the order of their fields for one", () => {
  const spec = {
    initial: 0,
    step: (held, name) => (name === "set" ? [1, null] : [held, held]),
    partition: (_, key) => key,
  }
  const calls = inSequence([
    ["set", { row: 0, column: 1 }],
    ["get", { column: 1, row: 0 }, 0],
  ])
  expect(checkHistory(spec, calls).status).toBe("violated")
})
