import assert from "node:assert"
import { Data, Effect } from "effect"
import { describe, expect, it } from "vitest"
import {
  compareAndSwap,
  Deterministic,
  fetchAndAdd,
  forever,
  operation,
  Property,
  read,
  Spec,
  Stamp,
  Symbolic,
  Threads,
  timestamp,
  until,
  write,
} from "../../../../src/index.ts"
import { x } from "../../../support/programs.ts"
import { range, run, scenarioOf, statuses } from "../../../support/run.ts"
import { lateWrites, nested } from "./scenarios.ts"

const visits = (lock) =>
  Array(2).fill(forever(Effect.andThen(operation("lock", null, lock), operation("unlock", null, write(x, 0)))))

const exclusion = Property.monitor("exclusion", {
  initial: false,
  step: (held, { type, name }, reject) => {
    if (name !== "lock" || type !== "return") return name === "unlock" && type === "call" ? false : held
    if (held) reject("it is held")
    return true
  },
})

describe.each([Symbolic.layer(), Deterministic.layer({ runs: 30, maxSteps: 100 })])("histories: %#", (layer) => {
  it("a reject counts although it is not returned", async () => {
    const broken = Effect.andThen(
      until(read(x), (held) => !held),
      write(x, 1),
    )
    expect((await run(scenarioOf(visits(broken), [exclusion]), layer)).properties[0]).toMatchObject({
      status: "violated",
      reason: expect.stringContaining("it is held"),
    })
  })

  it("failures that differ in their cause are different outputs", async () => {
    class Refused extends Data.TaggedError("Refused") {}
    const take = Effect.ignore(
      operation("take", null, Effect.andThen(read(x), Effect.fail(new Refused({ cause: "full" })))),
    )
    const statusFor = async (cause) =>
      (
        await run(
          scenarioOf(
            [take],
            [Property.linearizable({ initial: 0, step: (s) => [s, { failed: new Refused({ cause }) }] })],
          ),
          layer,
        )
      ).status
    expect(await statusFor("empty")).toBe("violated")
    expect(await statusFor("full")).toMatch(/verified|passed/)
  })
})

it.each([Symbolic.layer(), Deterministic.layer(), Threads.layer({ runs: 5 })])(
  "names a nested operation: %#",
  async (layer) => {
    expect((await run(nested, layer)).properties[0].reason).toContain("calls of inner inside another operation")
  },
)

describe("a monitor that longer calls would make reject", () => {
  const oneStep = (name) => operation(name, null, write(x, 1))

  it.each([
    ["overlap", (inside, { type }, reject) => (type === "return" ? false : inside ? reject("two are inside") : true)],
    [
      "the order of returns",
      (last, { type, process }, reject) => (type === "call" ? process : last === process ? last : reject("overtaken")),
    ],
    [
      "overlap, by throwing",
      (inside, { type }) => (type === "call" && inside ? assert.fail("two are inside") : type === "call"),
    ],
  ])("is not verified: %s", async (_, step) => {
    const process = forever(Effect.andThen(read(x), oneStep("critical")))
    const report = await run(scenarioOf([process, process], [Property.monitor("m", { initial: false, step })]))
    expect(report.properties[0]).toMatchObject({
      status: "inconclusive",
      reason: expect.stringContaining("starts earlier or returns later"),
    })
  })

  it("is not verified if it needs calls to be served in the order they start", async () => {
    const take = operation("take", null, fetchAndAdd(x, 1))
    const step = (callers, { type, process, output }, reject) =>
      type === "call" ? [...callers, process] : callers[output] === process ? callers : reject("out of turn")
    expect((await run(scenarioOf([take, take], [Property.monitor("m", { initial: [], step })]))).status).toBe(
      "inconclusive",
    )
  })

  it("is not verified if it bounds how often a call is overtaken", async () => {
    const process = Effect.forEach(range(4), () => oneStep("pass"))
    const step = (counts, { type, process }, reject) => {
      const next = counts.map((count, i) =>
        i === process ? (type === "call" ? 0 : -1) : count + Number(count >= 0 && type === "return"),
      )
      return next.some((count) => count > 2) ? reject("overtaken three times") : next
    }
    expect(
      (await run(scenarioOf([process, process], [Property.monitor("m", { initial: [-1, -1], step })]))).status,
    ).toBe("inconclusive")
  })

  it("is told from one that keeps a stamp", async () => {
    const step = (last, { type, output }, reject) =>
      type === "call" ? last : last === null || Stamp.order(last, output) < 0 ? output : reject("it fell")
    const stamping = forever(operation("get", null, timestamp))
    expect((await run(scenarioOf([stamping], [Property.monitor("m", { initial: null, step })]))).status).toBe(
      "verified",
    )
  })

  it("is told from one that keeps the rule", async () => {
    const lock = until(compareAndSwap(x, 0, 1), (held) => !held)
    expect((await run(scenarioOf(visits(lock), [exclusion]))).status).toBe("verified")
  })
})

describe("processes that call for ever", () => {
  const put = (value) => operation("write", value, write(x, value))
  const processes = [
    forever(Effect.andThen(put(1), put(0))),
    forever(operation("read", null, Effect.andThen(read(x), read(x)))),
  ]
  const linearizable = Property.linearizable(Spec.register(0))

  it("can be regular", async () => {
    expect((await run(scenarioOf(processes, [linearizable, Property.regular(0)]))).status).toBe("verified")
  })

  it("get their other verdicts although one monitor grows for ever", async () => {
    const counting = Property.monitor("counting", { initial: 0, step: (count) => count + 1 })
    const properties = [
      counting,
      linearizable,
      Property.always("small", ({ value }) => value(x) < 2),
      Property.waitFree,
    ]
    const report = await run(scenarioOf(processes, properties), Symbolic.layer({ maxStates: 20_000 }))
    expect(statuses(report)).toEqual({
      counting: "inconclusive",
      linearizable: "verified",
      small: "verified",
      "wait-free": "verified",
    })
    expect(report.properties[0].reason).toContain("the monitor of counting keeps growing")
  })
})

it("on threads, counts only the rounds in which a property could be judged", async () => {
  const { properties, stats } = await run(lateWrites, Threads.layer({ runs: 200 }))
  const judged = Number(/no violation in (\d+) run/.exec(properties[0].reason)?.[1] ?? 0)
  expect(stats.runs).toBe(200)
  expect(judged).toBeLessThan(200)
  expect(properties[0].status).toBe(judged === 0 ? "inconclusive" : "passed")
})
