import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import {
  choose,
  Deterministic,
  forever,
  leader,
  Property,
  read,
  suspected,
  until,
  wait,
  write,
} from "../../../src/index.ts"
import { increment, x, y } from "../../support/programs.ts"
import { asSet, failure, range, run, scenarioOf, statuses } from "../../support/run.ts"

const bothCounted = Property.atEnd("both-counted", ({ value }) => value(x) === 2)
const lostUpdate = scenarioOf([increment, increment], [bothCounted])
const whoMoved = (scenario, options) =>
  Deterministic.run(scenario, options)
    .steps.map(({ process }) => process)
    .join("")
const threeWrites = scenarioOf(range(3).map((i) => Effect.replicateEffect(write(x, i), 3)))

it.each(["random", "pct", "lock-step", "partially-synchronous"])(
  "gives the same bytes for the same seed with %s, and others for others",
  async (scheduler) => {
    const bytes = (seed) =>
      JSON.stringify(Deterministic.run(catalogue["managed-consensus"](3), { seed, scheduler }).steps)
    expect(bytes(7)).toBe(bytes(7))
    expect(new Set(range(5).map(bytes)).size).toBe(5)
    const report = async () =>
      JSON.stringify(await run(catalogue["snapshot:eager"](2), Deterministic.layer({ seed: 7, scheduler, runs: 100 })))
    expect(await report()).toBe(await report())
  },
)

describe("schedulers", () => {
  it("round-robin takes turns", () => {
    expect(whoMoved(threeWrites, { scheduler: "round-robin" })).toBe("012012012")
  })

  it("solo runs one process at a time, and lock-step one step of each in a round", () => {
    for (const seed of range(10)) {
      expect(whoMoved(threeWrites, { scheduler: "solo", seed })).toMatch(/^((\d)\2\2){3}$/)
      expect(
        whoMoved(threeWrites, { scheduler: "lock-step", seed })
          .match(/.../g)
          .map((round) => new Set(round).size),
      ).toEqual([3, 3, 3])
    }
  })

  it("pct finds a fault that needs one long head start, and gets past a spin loop", async () => {
    const late = Effect.andThen(Effect.replicateEffect(write(y, 1), 40), write(x, 1))
    const scenario = scenarioOf(
      [late, read(x), until(read(x), Boolean)],
      [Property.atEnd("early", ({ results }) => results[1] === 0), Property.terminates],
    )
    expect(statuses(await run(scenario, Deterministic.layer({ scheduler: "pct", runs: 50 })))).toEqual({
      early: "violated",
      terminates: "passed",
    })
  })

  it("the partially synchronous one honours timers in the end", () => {
    const ticking = (ticks) => forever(Effect.andThen(wait(ticks), write(x, 1)))
    const tail = Deterministic.run(scenarioOf([ticking(10), ticking(100)]), {
      scheduler: "partially-synchronous",
    }).steps.slice(-4000)
    const share =
      tail.filter(({ process }) => process === 0).length / tail.filter(({ process }) => process === 1).length
    expect(share).toBeGreaterThan(8)
    expect(share).toBeLessThan(10.5)
  })

  it("an explicit schedule is followed, and then finished", async () => {
    expect(whoMoved(threeWrites, { schedule: [2, 2, 0] })).toBe("220012011")
    expect((await run(lostUpdate, Deterministic.layer({ schedule: [0, 0, 1, 1] }))).status).toBe("passed")
    expect((await run(lostUpdate, Deterministic.layer({ schedule: [0, 1, 0, 1] }))).status).toBe("violated")
    expect((await failure(lostUpdate, Deterministic.layer({ schedule: [0, 0, 0] }))).message).toBe(
      "move 3 of the schedule: process 0 has no step to take",
    )
  })
})

it("is stepped by hand", () => {
  const byHand = Deterministic.start(
    scenarioOf([increment, Effect.flatMap(choose([5, 6]), (value) => write(x, value))]),
  )
  expect(byHand.ready).toEqual([
    { process: 0, task: 0, kind: "read", choices: 1 },
    { process: 1, task: 0, kind: "choose", choices: 2 },
  ])
  expect(() => byHand.step(1, { choice: 2 })).toThrow("has no choice 2")
  byHand.step(1, { choice: 1 })
  byHand.step(1)
  expect(byHand.step(0)).toEqual({ process: 0, kind: "read", register: "x", value: 6 })
  byHand.crash(0)
  expect([byHand.ended, byHand.value(x), byHand.crashed]).toEqual([true, 6, [0]])
  expect(() => byHand.step(0)).toThrow("process 0 has crashed")
})

it("has detectors that lie until a seeded moment, and tell the truth after it", () => {
  const asking = forever(Effect.andThen(suspected, leader([0, 1, 2])))
  const leaders = new Set()
  let lies = 0
  for (const seed of range(12)) {
    const { steps, crashed } = Deterministic.run(scenarioOf([asking, asking, asking], [], { crashes: 1 }), {
      seed,
      maxSteps: 500,
    })
    const answers = (part, kind) => new Set(part.filter((step) => step.kind === kind).map(({ value }) => String(value)))
    const [elected, ...others] = answers(steps.slice(-100), "leader")
    expect([...answers(steps.slice(-100), "suspected")]).toEqual([String(crashed)])
    expect([others, crashed.includes(Number(elected))]).toEqual([[], false])
    leaders.add(elected)
    lies += answers(steps, "suspected").size - 1
  }
  expect(leaders.size).toBe(3)
  expect(lies).toBeGreaterThan(12)
})

it("calls a run that hits its step limit neither a livelock nor a pass", async () => {
  const scenario = scenarioOf([until(read(x), Boolean)], [Property.terminates, Property.waitFree, bothCounted])
  const report = await run(scenario, Deterministic.layer({ runs: 3, maxSteps: 100 }))
  expect(statuses(report)).toEqual({
    terminates: "inconclusive",
    "wait-free": "skipped",
    "both-counted": "inconclusive",
  })
  expect((await run(catalogue["no-manager"](2), Deterministic.layer({ runs: 1 }))).status).toBe("inconclusive")
})

it("leaves terminates to the symbolic interpreter when a process is meant to run for ever", async () => {
  const scenario = scenarioOf(
    [forever(read(x))],
    [Property.terminates, Property.always("zero", ({ value }) => value(x) === 0)],
  )
  expect(statuses(await run(scenario, Deterministic.layer({ runs: 2 })))).toEqual({
    terminates: "skipped",
    zero: "passed",
  })
})

it("shrinks a sampled counterexample to the fewest steps and switches", async () => {
  const noise = Effect.forEach(range(50), (i) => write(y, i))
  const property = Property.always(
    "p",
    ({ results, value }) => results[0] === undefined || results[1] === undefined || value(x) === 2,
  )
  for (const seed of range(5)) {
    const { steps } = (await run(scenarioOf([increment, increment, noise], [property]), Deterministic.layer({ seed })))
      .properties[0].counterexample
    expect(steps.map(({ process }) => process).join("")).toMatch(/^(0110|1001)$/)
    expect(steps[0].source).toMatchObject({ file: "test/support/programs.ts", text: "const seen = yield* read(x)" })
  }
})

it("splits into shards that add up exactly", async () => {
  const on = (shard) => run(catalogue["splitter:late-claim"](3), Deterministic.layer({ runs: 50, shard }))
  const [whole, ...parts] = [
    await on(undefined),
    ...(await Promise.all([1, 2, 3].map((index) => on({ index, count: 3 })))),
  ]
  for (const count of ["runs", "transitions"])
    expect(parts.reduce((sum, { stats }) => sum + stats[count], 0)).toBe(whole.stats[count])
  expect(asSet(parts.flatMap(({ outcomes }) => outcomes))).toEqual(asSet(whole.outcomes))
})
