import { readFileSync } from "node:fs"
import { Effect, Schedule } from "effect"
import { describe, expect, it } from "vitest"
import { compareAndSwap, Deterministic, read, Threads } from "../../../src/index.ts"
import { x } from "../../support/programs.ts"
import { run, scenarioOf, statuses } from "../../support/run.ts"
import { modularCounter } from "./counter.rewritten.ts"
import { anything, flipping, isUp, upTo } from "./spins.rewritten.ts"

it("finds a retry loop lock-free and not wait-free, and samples it too", async () => {
  expect(statuses(await run(modularCounter))).toEqual({
    small: "verified",
    "lock-free": "verified",
    "wait-free": "violated",
  })
  for (const layer of [Deterministic.layer({ runs: 5, maxSteps: 200 }), Threads.layer({ runs: 5 })])
    expect(
      (await run(modularCounter, layer, { properties: ["small", "terminates"] })).properties.map(
        ({ status }) => status,
      ),
    ).toEqual(["passed", "skipped"])
})

describe("a loop that cannot fold says where it is, and why", () => {
  const reasonFor = async (body, others = [flipping]) => {
    const { properties } = await run(scenarioOf([Effect.gen(body), ...others], [anything]))
    expect(properties[0].status).toBe("inconclusive")
    const [, line] = /unfolded\.rewritten\.long\.test\.ts:(\d+)/.exec(properties[0].reason) ?? []
    return `${readFileSync(import.meta.filename, "utf8")
      .split("\n")
      [line - 1]?.trim()} | ${properties[0].reason}`
  }

  it("a counter that keeps growing", async () => {
    const reason = await reasonFor(function* () {
      let tries = 0
      while (!(yield* isUp)) tries++
      return tries
    })
    expect(reason).toMatch(/^while \(!\(yield\* isUp.*the variable tries keeps growing/)
  })

  it("one that grows only when another process interferes", async () => {
    const reason = await reasonFor(function* () {
      for (let tries = 0; ; tries++) {
        const seen = yield* read(x)
        if ((yield* compareAndSwap(x, seen, seen)) === seen) return tries
      }
    })
    expect(reason).toMatch(/^for \(let tries.*the variable tries keeps growing/)
  })

  it("a list that keeps growing", async () => {
    const reason = await reasonFor(function* () {
      const seen = []
      while (seen.at(-1) !== 1) seen.push(yield* read(x))
    })
    expect(reason).toMatch(/^while \(seen.*the variable seen keeps growing/)
  })

  it("a value that cannot be seen into", async () => {
    const reason = await reasonFor(function* () {
      const turns = upTo(Number.POSITIVE_INFINITY)
      while (!(yield* isUp)) turns.next()
    })
    expect(reason).toMatch(/^while .*the variable turns holds a Generator/)
  })

  it("a repetition with a schedule", async () => {
    const reason = await reasonFor(function* () {
      yield* Effect.repeat(
        Effect.suspend(() => read(x)),
        { until: (up) => up === 1, schedule: Schedule.forever },
      )
    })
    expect(reason).toMatch(/^yield\* Effect.repeat|^Effect.suspend.*count of attempts cannot be seen/)
  })
})
