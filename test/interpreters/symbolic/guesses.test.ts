import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import {
  again,
  background,
  choose,
  done,
  loop,
  operation,
  Property,
  Register,
  read,
  Spec,
  until,
  write,
} from "../../../src/index.ts"
import { x, y } from "../../support/programs.ts"
import { range, run, scenarioOf } from "../../support/run.ts"

const counts = Register.array("count", Schema.Int, 0)

/** Three of these make a search of some thousands of states. */
const fillers = range(3).map((me) =>
  loop(1, (i) => Effect.as(write(counts.at(me), i), i === 7 ? done() : again(i + 1))),
)

describe("user code gets only answers that some execution gives", () => {
  it("so a reader of two counters never sees the second behind the first", async () => {
    const impossible = []
    const upTo8 = (turn) => loop(1, (i) => Effect.as(turn(i), i === 8 ? done() : again(i + 1)))
    const follower = upTo8((i) =>
      Effect.andThen(
        until(read(y), (lead) => lead >= i),
        write(x, i),
      ),
    )
    const size = Effect.zipWith(read(x), read(y), (behind, lead) =>
      behind > lead ? impossible.push(lead) : lead - behind,
    )
    const report = await run(scenarioOf([upTo8((i) => write(y, i)), follower, size, size], [Property.terminates]))
    expect([report.status, impossible]).toEqual(["verified", []])
  })

  it("so a long native loop never runs on with what it read before", async () => {
    const impossible = []
    const reader = Effect.gen(function* () {
      const before = yield* read(x)
      yield* until(read(y), (up) => up === 1)
      for (let i = 0; i < 40; i++) yield* read(y)
      if ((yield* read(x)) !== 1) impossible.push(before)
    })
    const report = await run(scenarioOf([reader, Effect.andThen(write(x, 1), write(y, 1))], [Property.terminates]))
    expect([report.status, impossible]).toEqual(["verified", []])
  })

  it("so a call that no execution makes changes no step bound, and is no history", async () => {
    const worker = Effect.gen(function* () {
      yield* write(x, 1)
      if ((yield* read(x)) !== 1) yield* operation("read", null, read(x))
      for (let i = 0; i < 10; i++) yield* write(x, 1)
    })
    const report = await run(
      scenarioOf([worker, ...fillers], [Property.waitFree, Property.linearizable(Spec.register())]),
    )
    expect(report.stepBounds).toEqual([{ operation: "(process)", worstCase: 12 }])
    expect(report.properties.map(({ status }) => status)).toEqual(["verified", "inconclusive"])
  })

  it("so a cycle whose laps differ only in an unused choice replays", async () => {
    const waiter = loop(0, function* (round) {
      yield* choose([round, round + 10])
      return (yield* read(x)) ? done() : again((round + 1) % 5)
    })
    expect((await run(scenarioOf([waiter, ...fillers], [Property.terminates]))).status).toBe("violated")
  })
})

it("does not verify a history whose only call would come after the end", async () => {
  const hasty = background(operation("read", null, read(x)))
  expect((await run(scenarioOf([hasty], [Property.linearizable(Spec.register(0))]))).status).toBe("inconclusive")
})
