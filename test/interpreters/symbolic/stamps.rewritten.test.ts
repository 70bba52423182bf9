// Which endless runs of stamps there are. In each program, process 0 draws until its test says that it is done.

import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { weakTimestamps } from "../../../src/algorithms/index.ts"
import {
  choose,
  Deterministic,
  forever,
  Property,
  Register,
  read,
  replay,
  Stamp,
  stampAfter,
  timestamp,
  write,
} from "../../../src/index.ts"
import { run, scenarioOf } from "../../support/run.ts"

const bound = Register.make("bound", Schema.NullOr(Stamp.schema), null)
const weak = Effect.provide(timestamp, weakTimestamps)

const drawing = Effect.fnUntraced(function* (draw, goesOn) {
  let last = yield* stampAfter([])
  yield* write(bound, yield* stampAfter([last]))
  while (true) {
    const mine = yield* draw(last)
    if (!goesOn(Stamp.order(mine, last), Stamp.order(mine, yield* read(bound)))) return
    last = mine
  }
})

const next = (last) => stampAfter([last])
const anywhere = () => stampAfter([])
const weakly = () => weak
const isBelowBound = (_, toBound) => toBound < 0
const scenario = (...processes) => scenarioOf(processes, [Property.terminates])

describe.each([
  ["a rising ballot passes a fixed one", next, isBelowBound, "verified"],
  ["a rising ballot may go on rising above it", next, (_, toBound) => toBound > 0, "violated"],
  ["stamps that need not rise may stay below it", anywhere, isBelowBound, "violated"],
  ["they may fall for ever", anywhere, (toLast) => toLast < 0, "violated"],
  ["they may not rise below it for ever", anywhere, (toLast, toBound) => toLast > 0 && toBound < 0, "verified"],
  [
    "a choice of draws has a real cycle beside the impossible one",
    (last) => Effect.flatMap(choose([next, anywhere]), (draw) => draw(last)),
    isBelowBound,
    "violated",
  ],
  ["weak stamps pass a fixed one", weakly, (_, toBound) => toBound <= 0, "verified"],
  ["weak stamps cannot fall or tie for ever", weakly, (toLast) => toLast <= 0, "verified"],
  ["weak stamps may rise for ever", weakly, (toLast) => toLast > 0, "violated"],
])("%s", (_, draw, goesOn, status) => {
  it(`so terminates is ${status}`, async () => {
    const checked = scenario(drawing(draw, goesOn))
    const [{ status: found, counterexample }] = (await run(checked)).properties
    expect(found).toBe(status)
    if (status === "violated") await Effect.runPromise(replay(checked, counterexample))
  })
})

it("lets a rising ballot chase one that rises too, and shows that one rising", async () => {
  const raising = forever(
    Effect.flatMap(read(bound), (old) => Effect.flatMap(stampAfter([old]), (raised) => write(bound, raised))),
  )
  const never = Property.eventually("stops", ({ results }) => results[0] !== undefined)
  const chasing = Effect.as(drawing(next, isBelowBound), "done")
  const [{ status, counterexample }] = (await run(scenarioOf([chasing, raising], [never]))).properties
  expect(status).toBe("violated")
  expect(counterexample.cycle.filter(({ kind }) => kind === "stampAfter").map(({ process }) => process)).toEqual(
    expect.arrayContaining([0, 1]),
  )
})

/** The same, with no stamp that stays. */
const chain = Effect.fnUntraced(function* (draw, goesOn) {
  for (let last = yield* draw; ; ) {
    const mine = yield* draw
    if (!goesOn(Stamp.order(mine, last))) return
    last = mine
  }
})

it("lets stamps fall for ever when there is none above them to rise to", async () => {
  expect((await run(scenario(chain(anywhere(), (toLast) => toLast < 0)))).status).toBe("violated")
})

it("shows a cycle that weak stamps can follow, though a falling one is as short", async () => {
  const [{ counterexample }] = (await run(scenario(chain(weak, (toLast) => toLast !== 0)))).properties
  const rankOf = ({ value }) => Number(value.slice(1))
  expect(rankOf(counterexample.cycle.at(-1))).toBeGreaterThan(rankOf(counterexample.steps.at(-1)))
})

it("lets weak stamps fall again and again, if they also rise", async () => {
  const zigzag = Effect.gen(function* () {
    while (Stamp.order(yield* weak, yield* weak) > 0);
  })
  expect((await run(scenario(zigzag))).status).toBe("violated")
})

it("samples weak stamps that fall, tie and rise", async () => {
  const pair = Effect.zipWith(weak, weak, Stamp.order)
  expect((await run(scenario(pair), Deterministic.layer({ runs: 200 }))).outcomes.flat().sort()).toEqual([-1, 0, 1])
})
