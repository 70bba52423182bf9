import { Effect } from "effect"
import { expect, it } from "vitest"
import { choose, compareAndSet, modify, operation, Property, read, Symbolic, write } from "../../../src/index.ts"
import { int, range, run, scenarioOf } from "../../support/run.ts"

const [clock, lock, noise] = ["clock", "lock", "noise"].map((name) => int(name))
const PERIOD = 8

/** Three processes that each count calls modulo PERIOD, and run `late` in the last call of each period. */
const counting = (late, properties) => {
  const call = Effect.gen(function* () {
    const time = yield* modify(clock, (old) => [old, (old + 1) % PERIOD])
    yield* write(noise, yield* choose(range(2)))
    if (time === PERIOD - 1) yield* late
  })
  const process = Effect.gen(function* () {
    while (true) yield* operation("call", null, call)
  })
  return scenarioOf([process, process, process], properties)
}

const statuses = ({ properties }) => properties.map(({ status }) => status)

const bothWays = async (scenario) => {
  const [reduced, full] = [await run(scenario), await run(scenario, Symbolic.layer({ reduction: false }))]
  expect(statuses(reduced)).toEqual(statuses(full))
  expect(reduced.stepBounds).toEqual(full.stepBounds)
  return [reduced, full]
}

it("verifies progress with symmetry, and gives the same bounds", async () => {
  const late = Effect.gen(function* () {
    for (let i = 0; i < 3; i++) yield* write(noise, yield* read(noise))
  })
  const [reduced, full] = await bothWays(counting(late, [Property.waitFree, Property.obstructionFree]))
  expect(reduced).toMatchObject({ status: "verified", stepBounds: [{ worstCase: 8, alone: 8 }] })
  expect(reduced.stats.states).toBeLessThan(full.stats.states / 3)
})

it("goes back to find a starvation that lies beyond the first states", async () => {
  const late = Effect.gen(function* () {
    while (true) {
      const first = yield* read(noise)
      if (first === (yield* read(noise))) return
    }
  })
  const [reduced] = await bothWays(counting(late, [Property.lockFree, Property.waitFree]))
  expect(statuses(reduced)).toEqual(["verified", "violated"])
  expect(reduced.properties[1].counterexample.steps.length).toBeGreaterThan(PERIOD)
})

it("does not take a spin on a lock for a deadlock, unless its holder may crash", async () => {
  const late = Effect.gen(function* () {
    while (!(yield* compareAndSet(lock, 0, 1)));
    yield* write(lock, 0)
  })
  const [reduced] = await bothWays(counting(late, [Property.deadlockFree]))
  expect(reduced).toMatchObject({ status: "verified", stats: { reductions: ["symmetry"] } })
  expect(statuses(await run(counting(late, [Property.lockFree])))).toEqual(["violated"])
})
