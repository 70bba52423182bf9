import { Effect } from "effect"
import { expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import {
  again,
  background,
  fetchAndAdd,
  forever,
  leader,
  loop,
  operation,
  Property,
  read,
  replay,
  Scenario,
  Symbolic,
  suspected,
  until,
  wait,
  write,
} from "../../../src/index.ts"
import { x, y } from "../../support/programs.ts"
import { range, run, scenarioOf, statuses, verdictOf } from "../../support/run.ts"

const { obstructionFree, lockFree, waitFree, terminates } = Property
const awaitX = until(read(x), (value) => value === 1)

it("is inconclusive about a round number that rises for ever", async () => {
  const rising = loop(0, (round) => Effect.as(write(x, round), again(round + 1)))
  expect((await run(scenarioOf([rising], [terminates]), Symbolic.layer({ maxStates: 2000 }))).status).toBe(
    "inconclusive",
  )
})

it("finds the cycle of a spin on a flag that nobody sets", async () => {
  const [{ counterexample }] = (await run(scenarioOf([awaitX], [terminates]))).properties
  expect(counterexample).toMatchObject({ steps: [], cycle: [{ kind: "read", value: 0 }], starved: [0] })
})

it("does not take two paths that meet for a cycle", async () => {
  const report = await run(scenarioOf([write(x, 1), write(y, 1)], [terminates, waitFree]))
  expect(report.status).toBe("verified")
  expect(verdictOf(report, "wait-free").reason).toContain("lock-free and wait-free coincide")
})

it("does not say that they coincide when processes repeat for ever", async () => {
  const [verdict] = (await run(scenarioOf([forever(operation("set", null, write(x, 1)))], [waitFree]))).properties
  expect(verdict).toEqual({ name: "wait-free", status: "verified" })
})

it("says what terminates means for processes that repeat for ever", async () => {
  const reason = async (process) => (await run(scenarioOf([forever(process)], [terminates]))).properties[0].reason
  expect(await reason(operation("try", null, read(x)))).toContain("may go on calling them for ever")
  expect(await reason(read(x))).toContain("wrap what should finish in operation")
})

it("lets waiting terminate under fairness, and meet none of the conditions that allow crashes", async () => {
  const all = [obstructionFree, lockFree, waitFree, terminates]
  expect(Object.values(statuses(await run(scenarioOf([awaitX, write(x, 1)], all))))).toEqual([
    "violated",
    "violated",
    "violated",
    "verified",
  ])
  expect((await run(scenarioOf([awaitX, write(x, 1)], [terminates], { crashes: 1 }))).status).toBe("violated")
})

it("is fair to a live process's background tasks", async () => {
  expect((await run(scenarioOf([Effect.andThen(background(write(x, 1)), awaitX)], [waitFree]))).status).toBe("verified")
})

it("covers every wrong answer before a detector settles, and only the truth after", async () => {
  expect((await run(scenarioOf([suspected, Effect.void]))).outcomes).toHaveLength(4)
  const trusted = until(suspected, (suspects) => !suspects.includes(1))
  expect((await run(scenarioOf([trusted, read(x)], [terminates]))).status).toBe("verified")
  expect((await run(scenarioOf([trusted, read(x)], [terminates], { crashes: 1 }))).status).toBe("violated")
})

it("lets Ω settle on any live member, the same for all", async () => {
  const named = (process) => until(leader([0, 1]), (elected) => elected === process)
  expect((await run(scenarioOf([named(0), Effect.void], [terminates]))).status).toBe("violated")
  const elected = (i) => forever(operation("lead", null, named(i)))
  expect(statuses(await run(scenarioOf([elected(0), elected(1)], [lockFree, waitFree])))).toEqual({
    "lock-free": "verified",
    "wait-free": "violated",
  })
})

it("finds a cycle although the rest of the state space has no end", async () => {
  const report = await run(
    scenarioOf([awaitX, forever(operation("add", null, fetchAndAdd(y, 1)))], [waitFree]),
    Symbolic.layer({ maxStates: 300 }),
  )
  expect(report.status).toBe("violated")
})

it("does not call a race between timers a livelock", async () => {
  const backOff = (i) => until(Effect.all([write(x, i), read(x), wait(1 + 10 * i)]), ([, seen]) => seen === i)
  const [verdict] = (await run(scenarioOf([backOff(0), backOff(1)], [terminates]))).properties
  expect(verdict).toMatchObject({ status: "inconclusive", reason: expect.stringContaining("timing") })
})

it("gives a cycle that the deterministic interpreter can go on round", async () => {
  const scenario = catalogue["timestamp-manager:restamp"](2)
  const { counterexample } = verdictOf(await run(scenario), "wait-free")
  const replayed = await Effect.runPromise(replay(scenario, counterexample))
  const laps = Array.from({ length: 50 }, () =>
    counterexample.cycle.map(({ process, choice }) => replayed.step(process, { choice })),
  )
  expect(new Set(laps.flat().flatMap((step) => (step.return ? step.process : [])))).toEqual(
    new Set([1 - counterexample.starved[0]]),
  )
})

it("does not count a cycle of a background task once every live process has returned", async () => {
  const waiting = background(operation("await", null, until(read(x), Boolean)))
  const conditions = [Property.obstructionFree, Property.lockFree, Property.waitFree]
  expect((await run(scenarioOf([waiting, write(x, 1)], conditions))).status).toBe("verified")
})

it("gives no step bound that covers only some orders of the inputs", async () => {
  const scenario = Scenario.forAll(["a", "b"], ([a, b]) => {
    const post = Effect.forEach(range(a === b ? 5 : 1), () => write(x, 1))
    const processes = [operation("await", null, until(read(x), Boolean)), operation("post", null, post)]
    return scenarioOf(processes, [Property.waitFree, Property.always("small", ({ value }) => value(x) <= 1)])
  })
  expect((await run(scenario)).stepBounds).toBeUndefined()
})
