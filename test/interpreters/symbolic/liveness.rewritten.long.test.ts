import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { catalogue, makeCondition, makeFastMutex, makeLoadLinked, makeMutex } from "../../../src/algorithms/index.ts"
import {
  background,
  choose,
  coin,
  compareAndSet,
  Deterministic,
  fetchAndAdd,
  forever,
  operation,
  Property,
  Register,
  read,
  Scenario,
  Stamp,
  Symbolic,
  stampAfter,
  until,
  wait,
  write,
} from "../../../src/index.ts"
import { x, y } from "../../support/programs.ts"
import { run, scenarioOf, statuses, verdictOf } from "../../support/run.ts"

const statusOf = async (processes, property, rest = {}) => (await run(scenarioOf(processes, [property], rest))).status
const isSet = (register) => until(read(register), (value) => value === 1)
const is =
  (register, wanted) =>
  ({ value }) =>
    value(register) === wanted

describe("coins", () => {
  it("flip until heads ends with probability 1, and a free choice need not", async () => {
    const report = await run(scenarioOf([until(coin, Boolean)], [Property.terminates]))
    expect(report.properties[0]).toMatchObject({ status: "verified", reason: expect.stringContaining("probability 1") })
    expect(await statusOf([until(choose([false, true]), Boolean)], Property.terminates)).toBe("violated")
  })

  it("needs several heads in a row no less surely", async () => {
    const thrice = Effect.gen(function* () {
      for (let heads = 0; heads < 3; ) heads = (yield* coin) ? heads + 1 : 0
    })
    expect(await statusOf([thrice], Property.waitFree)).toBe("verified")
  })

  it("is violated if one side of an early flip leads to a spin", async () => {
    expect(await statusOf([Effect.flatMap(coin, (side) => (side ? isSet(x) : Effect.void))], Property.terminates)).toBe(
      "violated",
    )
  })

  it("lets the scheduler answer a flip that it has seen, and not one that is still to come", async () => {
    const toggling = forever(Effect.andThen(operation("up", null, write(x, 1)), operation("down", null, write(x, 0))))
    const guessing = (flipsFirst) =>
      Effect.gen(function* () {
        while (flipsFirst ? +(yield* coin) !== (yield* read(x)) : (yield* read(x)) !== +(yield* coin));
      })
    expect(await statusOf([guessing(false), toggling], Property.starvationFree)).toBe("verified")
    const [{ reason, counterexample }] = (await run(scenarioOf([guessing(true), toggling], [Property.starvationFree])))
      .properties
    expect(reason).toContain("the scheduler's answer")
    expect(new Set(counterexample.cycle.flatMap(({ kind, value }) => (kind === "coin" ? [value] : [])))).toEqual(
      new Set([true, false]),
    )
  })
})

describe("leadsTo", () => {
  const answered = Property.leadsTo("answered", is(x, 1), is(y, 1))
  const server = Effect.andThen(isSet(x), write(y, 1))

  it("holds by fairness, unless the server may crash", async () => {
    expect(await statusOf([write(x, 1), server], answered)).toBe("verified")
    expect(await statusOf([write(x, 1), server], answered, { crashes: 1 })).toBe("violated")
  })

  it("is owed even after its first test has stopped holding", async () => {
    const report = await run(scenarioOf([Effect.andThen(write(x, 1), write(x, 0)), server], [answered]))
    expect(report.properties[0].reason).toContain("holds after step 1, and the cycle repeats")
  })

  it("is not met by what came before, and an end lasts for ever", async () => {
    const early = Effect.all([write(y, 1), write(y, 0), write(x, 1)])
    for (const layer of [Symbolic.layer(), Deterministic.layer()])
      expect((await run(scenarioOf([early], [answered]), layer)).properties[0].reason).toContain("the execution ends")
  })
})

describe("eventually", () => {
  const settles = Property.eventually("settles", is(x, 1))

  it("has to go on holding", async () => {
    expect(await statusOf([forever(write(x, 1)), write(x, 0)], settles)).toBe("verified")
    expect(await statusOf([forever(write(x, 1)), forever(write(x, 0))], settles)).toBe("violated")
    expect(await statusOf([write(x, 1), write(x, 0)], settles)).toBe("violated")
  })

  it("sees who has crashed", async () => {
    const excused = Property.eventually("excused", ({ value, crashed }) => value(x) === 1 || crashed.includes(0))
    expect(await statusOf([write(x, 1), forever(read(y))], settles, { crashes: 1 })).toBe("violated")
    expect(await statusOf([write(x, 1), forever(read(y))], excused, { crashes: 1 })).toBe("verified")
  })

  it("is left to sampling if a timer is used", async () => {
    expect(statuses(await run(scenarioOf([Effect.andThen(wait(1), write(x, 1))], [settles])))).toEqual({
      settles: "skipped",
    })
  })
})

describe("progress", () => {
  const add = Effect.gen(function* () {
    while (true) {
      const seen = yield* read(x)
      if (yield* compareAndSet(x, seen, 1 - seen)) return
    }
  })
  const calls = Effect.andThen(operation("add", null, add), operation("get", null, read(x)))

  it("can be claimed of one operation", async () => {
    const properties = ["wait-free:get", "wait-free:add", "lock-free:add", "wait-free:gte"]
    expect(
      Object.values(
        statuses(await run(scenarioOf([forever(calls), forever(calls)]), Symbolic.layer(), { properties })),
      ),
    ).toEqual(["verified", "violated", "verified", "inconclusive"])
    const blocked = [operation("take", null, isSet(y)), forever(calls)]
    expect(await statusOf(blocked, Property.deadlockFree)).toBe("verified")
    expect(await statusOf(blocked, Property.deadlockFree.of("take"))).toBe("violated")
  })

  it("says that calls inside another operation do not count", async () => {
    const nesting = Effect.andThen(calls, operation("outer", null, operation("get", null, isSet(y))))
    expect((await run(scenarioOf([nesting], [Property.waitFree.of("get")]))).properties[0].reason).toContain(
      "do not count",
    )
  })

  it("says what a finite workload does not show", async () => {
    expect((await run(scenarioOf([calls, calls], [Property.waitFree]))).properties[0]).toMatchObject({
      status: "verified",
      reason: "the workload is finite, so lock-free and wait-free coincide",
    })
  })

  it("gives no bound to a call that spins without a shared step", async () => {
    const report = await run(scenarioOf([operation("spin", null, until(choose([0, 1]), Boolean))], [Property.waitFree]))
    expect(report.stepBounds).toEqual([{ operation: "spin", worstCase: null }])
  })

  it("names a deadlock, and not a livelock", async () => {
    const { reason } = verdictOf(await run(catalogue["bounded-buffer:one-condition"](3)), "deadlock-free")
    expect(reason).toMatch(/deadlock: (process \d waits for changed at \S+mutex\.ts:\d+(; )?){3}$/)
    expect(verdictOf(await run(catalogue["randomized-test-and-set:no-coin"](2)), "wait-free").reason).not.toContain(
      "deadlock",
    )
  })

  it("blames a crash, and not a deadlock, where the holder of a lock has crashed", async () => {
    const report = await run(catalogue.peterson(2), undefined, { properties: ["lock-free"] })
    expect(report.properties[0].reason).toMatch(/finishes\. With process \d crashed, process \d waits for/)
  })

  it.each([
    ["replays a cycle whose stamps fall", "violated", -1],
    ["finds no cycle whose stamps rise", "verified", 1],
  ])("%s below one that stays for ever", async (_, status, direction) => {
    const [high, low] = ["high", "low"].map((name) => Register.make(name, Schema.NullOr(Stamp.schema), null))
    const drift = Effect.gen(function* () {
      const top = yield* stampAfter([])
      yield* write(high, top)
      yield* write(low, yield* stampAfter([]))
      while (true) {
        const [last, next, tie] = [yield* read(low), yield* stampAfter([]), yield* stampAfter([])]
        if (Math.sign(Stamp.order(next, last)) !== direction) return
        if (Stamp.order(next, tie) !== 0 || Stamp.order(tie, top) >= 0) return
        yield* write(low, tie)
      }
    })
    expect(await statusOf([drift], Property.terminates)).toBe(status)
  })
})

describe("a condition", () => {
  const mutex = makeMutex("m")
  const condition = makeCondition("c", mutex)
  const locked = (...steps) => Effect.all([mutex.lock, ...steps, mutex.unlock], { discard: true })
  const sleeper = Effect.as(locked(fetchAndAdd(x, 1), condition.wait, fetchAndAdd(y, 1)), "woke")
  const waking = (how) =>
    Effect.andThen(
      until(read(x), (asleep) => asleep === 2),
      locked(how),
    )

  it("may wake any one waiter, also when a task of one of them signals", async () => {
    const properties = [0, 1].map((i) => Property.reachable(`wakes-${i}`, ({ results }) => results[i] === "woke"))
    const one = Property.always("one", ({ value }) => value(y) <= 1)
    const processes = [Effect.andThen(background(waking(condition.signal)), sleeper), sleeper]
    expect((await run(scenarioOf(processes, [...properties, one]))).status).toBe("verified")
  })

  it.each([
    ["signal", 1],
    ["broadcast", 2],
  ])("wakes tasks of one process apart: %s", async (how, woken) => {
    const processes = [Effect.andThen(background(sleeper), sleeper), waking(condition[how]), forever(read(x))]
    expect(await statusOf(processes, Property.eventually("woken", is(y, woken)))).toBe("verified")
  })
})

describe("Scenario.lock", () => {
  const lockOf = (parts, processes = 2) => Scenario.lock({ name: "lock", processes, ...parts })

  it("does not verify a program that has no lock", async () => {
    expect(statuses(await run(lockOf({ lock: Effect.void, unlock: Effect.void })))["mutual-exclusion"]).toBe("violated")
  })

  it("finds that a lock is not first come, first served", async () => {
    expect(statuses(await run(lockOf({ ...makeMutex("m"), doorway: read(x) })))["first-come-first-served"]).toBe(
      "violated",
    )
  })

  it("lets a crash block the others only if the scenario allows one", async () => {
    expect(statuses(await run(lockOf({ ...makeMutex("m"), crashes: 1 })))["deadlock-free"]).toBe("violated")
  })

  it("passes each part the result of the one before", async () => {
    const linked = makeLoadLinked("held", Schema.Int, 0)
    const lock = Effect.fnUntraced(function* (ticket) {
      while ((yield* linked.loadLinked) !== 0 || !(yield* linked.storeConditional(ticket)));
      return ticket - 7
    })
    const unlock = (free) => Effect.andThen(linked.loadLinked, linked.storeConditional(free))
    const report = await run(lockOf({ doorway: Effect.succeed(7), lock, unlock }))
    expect(statuses(report)).toMatchObject({ "mutual-exclusion": "verified", "deadlock-free": "verified" })
  })

  it("takes the fast mutex alone through 7 steps", async () => {
    const { stepBounds } = await run(lockOf(makeFastMutex("f"), 1))
    expect(stepBounds.map(({ worstCase }) => worstCase)).toEqual([5, 2])
  })

  it("refuses parts that are no Effects", () => {
    expect(() => lockOf({ lock: 1, unlock: Effect.void })).toThrow("lock must be an Effect")
    expect(() => lockOf(makeMutex("m"), [])).toThrow("number of processes")
  })
})
