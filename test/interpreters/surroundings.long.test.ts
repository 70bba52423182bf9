import { Clock, Context, DateTime, Effect, Layer, References, Schedule, Schema, Supervisor } from "effect"
import { afterEach, describe, expect, it, vi } from "vitest"
import {
  again,
  check,
  compareAndSwap,
  Deterministic,
  done,
  fetchAndAdd,
  forever,
  loop,
  operation,
  Property,
  Register,
  read,
  Symbolic,
  Threads,
  write,
} from "../../src/index.ts"
import { renderHtml } from "../../src/report/html/page.ts"
import { renderText } from "../../src/report/text/report.ts"
import { increment, x, y } from "../support/programs.ts"
import { failure, run, scenarioOf } from "../support/run.ts"
import { chatty } from "./chatty.ts"

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

const CLOCKS = {
  Clock: Clock.currentTimeMillis,
  "Clock, in nanoseconds": Effect.map(Clock.currentTimeNanos, (time) => Number(time) / 1e6),
  DateTime: Effect.map(DateTime.now, DateTime.toEpochMillis),
  "Date.now": Effect.sync(() => Date.now()),
  "new Date": Effect.sync(() => Date.parse(new Date().toISOString())),
  "performance.now": Effect.sync(() => performance.now()),
  "process.hrtime": Effect.sync(() => 1000 * process.hrtime()[0]),
  "process.hrtime.bigint": Effect.sync(() => Number(process.hrtime.bigint()) / 1e6),
  "process.uptime": Effect.sync(() => 1000 * process.uptime()),
}

const LAYERS = [
  ["symbolic", Symbolic.layer(), "verified"],
  ["deterministic", Deterministic.layer({ runs: 50 }), "passed"],
]

describe.each(LAYERS)("on the %s interpreter", (_, layer, holds) => {
  it.each(Object.entries(CLOCKS))("a time-out by %s is a faulty program", async (_, now) => {
    const waiter = Effect.flatMap(now, (start) =>
      loop(undefined, function* () {
        if (yield* read(x)) return done("ok")
        return (yield* now) > start + 3_600_000 ? done("timed out") : again()
      }),
    )
    expect((await failure(scenarioOf([waiter, write(x, 1)]), layer)).message).toContain("It reads the clock")
  })

  it("spans, logs, retries and timings that decide nothing are legal", async () => {
    const attempt = Effect.fn("attempt")(function* () {
      yield* Effect.logDebug("trying", Date.now())
      yield* Effect.timed(read(y))
      return yield* Effect.fail("no")
    })
    const process = attempt().pipe(Effect.retry(Schedule.recurs(2)), Effect.withSpan("all"), Effect.ignore)
    expect((await run(scenarioOf([process, write(y, 1)], [Property.terminates]), layer)).status).toBe(holds)
  })

  it("prints nothing, and shows what was printed in a counterexample", async () => {
    const printed = vi.spyOn(console, "log")
    const report = await run(chatty, layer)
    expect(printed).not.toHaveBeenCalled()
    const { steps } = report.properties[0].counterexample
    expect(steps.filter(({ process }) => process === 0).map(({ logs }) => logs)).toEqual([
      ["starting", "saw <b>0</b>"],
      ["INFO: wrote 1"],
    ])
    expect(renderText(report)).toContain("» saw <b>0</b>")
    expect(renderHtml(report)).toMatch(/saw &(lt|#60);b/)
  })

  it("keeps to the caller's log level", async () => {
    const logsAt = async (level) => {
      const checking = check(chatty).pipe(
        Effect.provide(layer),
        Effect.provideService(References.MinimumLogLevel, level),
      )
      return (await Effect.runPromise(checking)).properties[0].counterexample.steps.flatMap(({ logs = [] }) => logs)
    }
    expect(await logsAt("Debug")).toContain("DEBUG: details")
    expect(await logsAt("Warn")).not.toContain("INFO: wrote 1")
  })

  it("ends a loop that builds steps and takes none, however late it starts, and can go on checking", async () => {
    const stuck = Effect.gen(function* () {
      for (let i = 0; i < 80; i++) yield* write(x, i)
      try {
        while (read(x));
      } catch {}
    })
    expect((await failure(scenarioOf([stuck]), layer)).message).toMatch(/^process 0, step 81: .* without taking a step/)
    expect((await run(scenarioOf([increment], [Property.terminates]), layer)).status).toBe(holds)
  })

  it("keeps its time limit under fake timers", async () => {
    vi.useFakeTimers()
    const endless = scenarioOf([forever(fetchAndAdd(x, 1))], [Property.always("any", ({ value }) => value(x) >= 0)])
    const unlimited = holds === "verified" ? layer : Deterministic.layer({ runs: 1e9 })
    expect((await run(endless, unlimited, { timeout: 0.3 })).properties[0].reason).toContain("time limit")
  })

  it("names the Layer that takes a step on a second fiber", async () => {
    const [Slot, Other] = [Context.Service("Slot"), Context.Service("Other")]
    const [slot, other] = [Layer.effect(Slot, fetchAndAdd(x, 1)), Layer.succeed(Other, 0)]
    const using = (layers) => scenarioOf([Effect.provide(Slot, layers)], [Property.terminates])
    expect((await failure(using(Layer.merge(slot, other)), layer)).message).toContain("Layer.provideMerge")
    expect((await run(using(Layer.provideMerge(slot, other)), layer)).status).toBe(holds)
  })

  it.each([
    ["forkChild", Effect.andThen(Effect.forkChild(write(x, 1)), read(x))],
    ["forkDetach, at the end", Effect.forkDetach(write(x, 1))],
    ["concurrency", Effect.all([read(x), read(x)], { concurrency: 2 })],
  ])("refuses %s without Effect's Supervisor", async (_, forking) => {
    const process = Effect.provideService(forking, Supervisor.Supervisor, undefined)
    expect((await failure(scenarioOf([process]), layer)).message).toContain("second fiber")
  })
})

it("finds a time-out that is looked at on one path of many", async () => {
  const process = Effect.gen(function* () {
    const start = Date.now()
    let sum = 0
    for (let i = 0; i < 9; i++) sum = 2 * sum + (yield* read(x))
    if (sum === 0b101100111 && Date.now() - start > 60_000) yield* write(y, 1)
  })
  const flipping = forever(Effect.andThen(write(x, 1), write(x, 0)))
  expect((await failure(scenarioOf([process, flipping]))).message).toContain("It reads the clock")
})

it("leaves the clock, the console and Math.random as it found them", async () => {
  const globals = () => [
    Date,
    Date.now,
    performance.now,
    process.hrtime,
    process.hrtime.bigint,
    console.log,
    Math.random,
  ]
  const before = globals()
  await run(chatty)
  expect(globals()).toEqual(before)
})

it("follows a finalizer that an operation leaves with an outer Scope", async () => {
  const taken = Register.array("taken", Schema.Boolean, false)
  const acquire = loop(0, (i) =>
    Effect.map(compareAndSwap(taken.at(i), false, true), (was) => (was ? again(i + 1) : done(i))),
  )
  const enter = Effect.asVoid(Effect.acquireRelease(acquire, (i) => write(taken.at(i), false)))
  const visit = Effect.scoped(Effect.andThen(operation("enter", null, enter), read(x)))
  const allFree = Property.atEnd("all-free", ({ value }) => !value(taken.at(0)) && !value(taken.at(1)))
  expect((await run(scenarioOf([visit, visit], [allFree]))).status).toBe("verified")
})

it("loses no line on threads, at the caller's log level, under fake timers too", async () => {
  vi.useFakeTimers()
  const printed = vi.spyOn(console, "log").mockImplementation(() => {})
  const checking = check(chatty).pipe(Effect.provide(Threads.layer({ runs: 20 })))
  await Effect.runPromise(Effect.provideService(checking, References.MinimumLogLevel, "Debug"))
  const count = (word) => printed.mock.calls.filter((parts) => parts.join().includes(word)).length
  expect(["starting", "saw", "wrote", "details"].map(count)).toEqual([40, 40, 40, 40])
})
