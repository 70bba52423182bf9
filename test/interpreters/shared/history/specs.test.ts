import { Effect } from "effect"
import { expect, it } from "vitest"
import { checkHistory, Deterministic, forever, operation, Property, Spec, timestamp } from "../../../../src/index.ts"
import { run, scenarioOf } from "../../../support/run.ts"
import { bag, taking } from "../../textbook.ts"

/** Calls one after another, each as a name, an input and an output. */
const statusOf = (spec, ...calls) =>
  checkHistory(
    spec,
    calls.map(([name, input, output], i) => ({ process: 0, name, input, output, start: 2 * i, end: 2 * i + 1 })),
  ).status

it("accepts any outcome of a nondeterministic spec, and no other", () => {
  const puts = [
    ["put", 1],
    ["put", 2],
  ]
  expect(statusOf(bag, ...puts, ["take", null, 2], ["take", null, 1])).toBe("verified")
  expect(statusOf(bag, ...puts, ["take", null, 2], ["take", null, 2])).toBe("violated")
  expect(statusOf(bag, ["take", null, null])).toBe("violated")
})

it("goes back over outcomes that look alike", () => {
  const lossy = Spec.nondeterministic({
    initial: 0,
    step: (held, name, input) =>
      name === "write"
        ? [
            [input, null],
            [held, null],
          ]
        : [[held, held]],
  })
  for (const seen of [0, 1, 2])
    expect(statusOf(lossy, ["write", 1], ["write", 2], ["read", null, seen])).toBe("verified")
  expect(statusOf(lossy, ["write", 1], ["read", null, 0], ["read", null, 1])).toBe("violated")
})

it("runs a nondeterministic spec as an atomic object, with every outcome and with waiting", async () => {
  expect(await run(taking)).toMatchObject({
    status: "verified",
    outcomes: [
      [null, 1],
      [null, 2],
    ],
  })
  expect((await run(taking, Deterministic.layer())).status).toBe("passed")
})

it("checks a set whose members never come back", async () => {
  const add = (stamp) => operation("add", stamp, Effect.succeed(true))
  const remove = (stamp) => operation("remove", stamp, Effect.succeed(true))
  const process = forever(Effect.flatMap(Effect.tap(timestamp, add), remove))
  expect((await run(scenarioOf([process], [Property.linearizable(Spec.set())]))).status).toBe("verified")
})

it("has a set and a deque", () => {
  const added = [
    ["add", 1, true],
    ["add", 1, false],
    ["contains", 2, false],
    ["remove", 1, true],
  ]
  expect(statusOf(Spec.set(), ...added, ["contains", 1, false])).toBe("verified")
  expect(statusOf(Spec.set(), ...added, ["remove", 1, true])).toBe("violated")
  const pushed = [
    ["pushLeft", 1],
    ["pushRight", 2],
    ["pushLeft", 3],
  ]
  expect(
    statusOf(Spec.deque(), ...pushed, ["popRight", null, 2], ["popLeft", null, 3], ["popRight", null, 1], ["popLeft"]),
  ).toBe("verified")
  expect(statusOf(Spec.deque(), ...pushed, ["popLeft", null, 1])).toBe("violated")
})

it.each([
  ["only the state", { initial: [], step: (items, _, input) => [...items, input] }, "[nextState, output]"],
  ["a list of one outcome", { initial: 0, step: () => [[1, null]] }, "Spec.nondeterministic"],
  [
    "a list of two outcomes",
    {
      initial: 0,
      step: () => [
        [1, "ok"],
        [0, "aborted"],
      ],
    },
    "Spec.nondeterministic",
  ],
  ["one outcome where a list is due", Spec.nondeterministic({ initial: 0, step: () => [1, null] }), "an array of"],
])("refuses a step that gives %s", (_, spec, message) => {
  expect(() => statusOf(spec, ["put", 1])).toThrow(message)
})
