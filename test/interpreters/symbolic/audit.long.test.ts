import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import {
  again,
  background,
  done,
  forever,
  loop,
  operation,
  Property,
  Register,
  read,
  Stamp,
  timestamp,
  until,
  write,
} from "../../../src/index.ts"
import { x, y } from "../../support/programs.ts"
import { failure, range, run, scenarioOf } from "../../support/run.ts"

const yStaysZero = Property.always("y-stays-zero", ({ value }) => value(y) === 0)

describe("folding that would hide a fault is refused", () => {
  it.each([3, 250])("a loop that counts to %i in a captured variable", async (limit) => {
    const counting = Effect.gen(function* () {
      let count = 0
      yield* loop(undefined, function* () {
        yield* read(x)
        return ++count === limit ? done() : again()
      })
      yield* write(y, 1)
    })
    for (const property of [yStaysZero, Property.terminates]) {
      const error = await failure(scenarioOf([counting], [property]))
      expect(error).toMatchObject({ _tag: "ProgramError", process: 0, step: limit + 1 })
      expect(error.message).toContain("put that in the loop's state")
    }
  })

  it.each([1, 5])("a counting loop that comes after %i that look the same", async (earlier) => {
    const waiter = Effect.gen(function* () {
      for (let i = 0; i < earlier; i++) yield* until(read(x), (phase) => phase > i)
      let spins = 0
      yield* until(read(x), (phase) => phase > earlier || ++spins >= 200)
      if (spins >= 200) yield* write(y, 1)
    })
    const phases = Effect.forEach(range(earlier + 1), (i) => write(x, i + 1))
    expect((await failure(scenarioOf([waiter, phases], [yStaysZero]))).message).toContain("the same position")
  })

  it.each([
    ["on a side branch", (value) => value === 1],
    ["when the answer changes", (value, last) => value !== last],
  ])("a count that rises only %s", async (_, counts) => {
    const probing = Effect.gen(function* () {
      let [count, last] = [0, 0]
      yield* loop(undefined, function* () {
        const value = yield* read(x)
        count += Number(counts(value, last))
        last = value
        yield* operation("rest", null, read(y))
        return count === 200 ? done() : again()
      })
      yield* write(y, 1)
    })
    const flipping = forever(Effect.andThen(write(x, 1), write(x, 0)))
    expect((await failure(scenarioOf([probing, flipping], [yStaysZero]))).message).toContain("the same position")
  })

  it("a spin loop whose count matters only after it ends", async () => {
    const counting = Effect.gen(function* () {
      let spins = 0
      yield* until(read(x), (value) => value === 1 || ++spins < 0)
      yield* read(x)
      if (spins === 7) yield* write(y, 1)
    })
    expect((await failure(scenarioOf([counting, write(x, 1)], [yStaysZero]))).message).toContain("the same position")
  })

  it("an operation that leaks what it read, where that shows only much later", async () => {
    const leaking = Effect.gen(function* () {
      let seen = 0
      yield* operation(
        "look",
        null,
        Effect.map(read(x), (value) => {
          seen = value
        }),
      )
      for (const _ of range(100)) yield* read(y)
      yield* write(y, seen)
    })
    expect((await failure(scenarioOf([leaking, write(x, 1)], [yStaysZero]))).message).toContain("the same position")
  })

  it.each([
    [4, 3],
    [30, 2],
  ])("a collect of %i registers with %i values into a captured array", async (count, values) => {
    const flags = Register.array("flags", Schema.Int, 0)
    const collecting = Effect.gen(function* () {
      const view = []
      yield* loop(0, function* (i) {
        view.push(yield* read(flags.at(i)))
        return i + 1 < count ? again(i + 1) : done()
      })
      yield* write(y, Number(view.every((value) => value === values - 1)))
    })
    const raising = Effect.forEach(range(values), (value) =>
      Effect.forEach(range(count), (i) => write(flags.at(i), value)),
    )
    expect((await failure(scenarioOf([collecting, raising], [yStaysZero]))).message).toContain("the same position")
  })

  it("a leak that shows only in a task started later", async () => {
    const leaking = Effect.gen(function* () {
      let seen = 0
      const look = Effect.map(read(x), (value) => {
        seen = value
      })
      yield* operation("look", null, look)
      yield* read(y)
      yield* background(write(y, Number(seen === 300)))
      yield* read(y)
    })
    const late = Effect.forEach(range(301), (value) => write(x, value))
    expect((await failure(scenarioOf([leaking, late], [yStaysZero]))).message).toMatch(/task 1.*the same position/)
  })

  it("a property that watches a variable of the processes", async () => {
    let inside = 0
    const visit = Effect.gen(function* () {
      yield* until(read(x), (value) => value === 0)
      yield* write(x, 1)
      inside++
      yield* write(y, 1)
      inside--
      yield* write(x, 0)
    })
    const exclusion = Property.always("exclusion", ({ value }) => value(x) <= 1 && inside <= 1)
    expect((await failure(scenarioOf([visit, Effect.asVoid(visit)], [exclusion]))).message).toContain(
      "different answers for the same state",
    )
  })

  it("a property that is given nothing to look at is not verified, unless it is plainly true", async () => {
    const report = await run(
      scenarioOf([write(x, 5)], [Property.always("blind", () => read(x) !== 5), Property.always("true", () => true)]),
    )
    expect(report.properties.map(({ status }) => status)).toEqual(["inconclusive", "verified"])
  })

  it("a stamp that leaves a loop in a captured variable", async () => {
    const kept = Register.make("kept", Schema.NullOr(Stamp.schema), null)
    const leaking = Effect.gen(function* () {
      let previous = null
      const turn = Effect.flatMap(timestamp, (stamp) => {
        const older = previous
        previous = stamp
        return write(kept, older)
      })
      yield* forever(turn)
    })
    expect((await failure(scenarioOf([leaking], [yStaysZero])))._tag).toBe("ProgramError")
  })

  it("a background task that talks to its process through a variable", async () => {
    const whispering = Effect.gen(function* () {
      let told = 0
      yield* background(Effect.map(read(x), () => told++))
      yield* read(x)
      yield* write(y, told)
    })
    expect((await failure(scenarioOf([whispering], [yStaysZero]))).message).toContain("only through registers")
  })
})

describe("a native loop", () => {
  const spinning = Effect.gen(function* () {
    while ((yield* read(x)) === 0);
  })

  it("that spins ends the search as inconclusive, and names the process", async () => {
    const report = await run(scenarioOf([write(x, 1), spinning], [yStaysZero, Property.terminates]))
    expect(report.stats.states).toBeLessThan(1000)
    for (const verdict of report.properties) {
      expect(verdict).toMatchObject({
        status: "inconclusive",
        reason: expect.stringMatching(/process 1 can spin.*until or loop/),
      })
    }
  })

  it("that spins does not hide a violation near the start", async () => {
    expect((await run(scenarioOf([write(x, 1), Effect.andThen(spinning, write(y, 1))], [yStaysZero]))).status).toBe(
      "violated",
    )
  })

  it("that only counts is followed to its end", async () => {
    const counted = Effect.gen(function* () {
      for (let i = 0; i < 20_000; i++) yield* read(x)
    })
    const report = await run(scenarioOf([counted], [yStaysZero, Property.terminates]))
    expect(report).toMatchObject({ status: "verified", stepBounds: [{ worstCase: 20_000 }] })
  })
})
