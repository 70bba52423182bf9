import { Effect, Schema, Stream } from "effect"
import { describe, expect, it } from "vitest"
import { sentenceOf } from "../../src/base/formats/index.ts"
import {
  assert,
  atomically,
  choose,
  compareAndSet,
  cutOff,
  Deterministic,
  Local,
  modify,
  operation,
  Property,
  read,
  Symbolic,
  section,
  swap,
  traces,
  until,
  write,
} from "../../src/index.ts"
import { renderHtml } from "../../src/report/html/page.ts"
import { renderText } from "../../src/report/text/report.ts"
import { increment, x, y } from "../support/programs.ts"
import { failure, run, scenarioOf, statuses, verdictOf } from "../support/run.ts"
import { components } from "./textbook.ts"

const never = Property.atEnd("never", () => 1 > 2)
const both = atomically(Effect.all([write(x, 1), write(y, 1)], { discard: true }))

it("shows each as the one step that was written", async () => {
  const steps = [swap(x, 5), compareAndSet(x, 0, 1), compareAndSet(x, 5, 1), modify(x, (old) => [old, old + 1]), both]
  const report = await run(scenarioOf([Effect.all(steps, { discard: true })], [never]))
  const text = renderText(report)
  expect(verdictOf(report, "never").counterexample.steps).toHaveLength(5)
  for (const shown of [
    "swap(x, 5) → 0",
    "compareAndSet(x, 0, 1) → false",
    "compareAndSet(x, 5, 1) → true",
    "modify x := 2 → 1",
    "atomically { write x := 1; write y := 1 }",
  ]) {
    expect(text).toContain(shown)
    expect(renderHtml(report)).toContain(shown)
  }
})

it("counts a block as one step, and as one event of a trace", async () => {
  const scenario = scenarioOf([operation("both", null, both), read(x), read(y)], [Property.waitFree])
  expect((await run(scenario)).stepBounds).toContainEqual({ operation: "both", worstCase: 1 })
  const all = await Effect.runPromise(Stream.runCollect(traces(scenario)))
  expect(all.map(({ results }) => results.slice(1).join("")).sort()).toEqual(["00", "01", "10", "11"])
  expect(all.map(({ steps }) => steps.length)).toEqual([3, 3, 3, 3])
})

describe.each([Symbolic.layer(), Deterministic.layer()].map((layer, i) => [["symbolic", "deterministic"][i], layer]))(
  "%s",
  (_, layer) => {
    it("shows a property no state from the middle of a block", async () => {
      const equal = Property.always("equal", ({ value }) => value(x) === value(y))
      expect(statuses(await run(scenarioOf([both, read(x)], [equal], { crashes: 1 }), layer)).equal).not.toBe(
        "violated",
      )
    })

    it.each([
      ["waits", atomically(until(read(x), (value) => value === 1)), "cannot wait"],
      ["chooses", atomically(choose([0, 1])), "takes a choose step"],
      ["enters a section", atomically(section("s", increment)), "may only read and write"],
      ["begins an operation", atomically(operation("o", null, increment)), "put atomically inside it"],
      ["gives no pair", modify(x, (old) => old + 1), "[result, next]"],
      ["stores what the Schema rejects", modify(x, () => [0, "text"]), "rejects"],
    ])("refuses a block that %s", async (_, process, message) => {
      expect((await failure(scenarioOf([process, write(x, 1)]), layer)).message).toContain(message)
    })

    it("lets others in while a process is in an empty section", async () => {
      const alone = Property.always("alone", ({ inside }) => inside("room").length <= 1)
      const visit = section("room", Effect.void)
      const { counterexample } = verdictOf(await run(scenarioOf([visit, visit], [alone]), layer), "alone")
      expect(counterexample.observed).toEqual({ "inside(room)": [0, 1] })
      expect(counterexample.steps.map(({ kind }) => kind)).toEqual(["enter", "enter"])
    })

    it("says when a property asks about a section that nobody enters", async () => {
      const alone = Property.always("alone", ({ inside }) => inside("rom").length <= 1)
      const report = await run(scenarioOf([section("room", Effect.void)], [alone]), layer)
      expect(verdictOf(report, "alone").reason).toContain("no process enters a section named rom")
    })

    it("leaves a section whose body fails", async () => {
      const empty = Property.atEnd("empty", ({ inside }) => inside("room").length === 0)
      const bodies = [Effect.fail("no"), Effect.die("no")]
      const report = await run(
        scenarioOf(
          bodies.map((body) => Effect.asVoid(Effect.exit(section("room", body)))),
          [empty],
        ),
        layer,
      )
      expect(report.status).toMatch(/verified|passed/)
    })

    it("shows a property the components of a snapshot object", async () => {
      expect((await run(components, layer)).status).toMatch(/verified|passed/)
    })
  },
)

describe.each([
  ["a cutOff", cutOff("enough"), { same: "passed" }],
  ["an assertion", assert(false, "no"), { same: "verified", assertions: "violated" }],
  ["a typed error", Effect.fail("no"), { same: "verified" }],
])("a block that is ended by %s", (_, ending, verdicts) => {
  const half = Effect.ignore(atomically(Effect.all([write(x, 1), ending, write(y, 1)], { discard: true })))
  const same = Property.always("same", ({ value }) => value(x) === value(y))
  const scenario = scenarioOf([half, read(x)], [same])

  it("is never seen in part", async () => {
    expect(statuses(await run(scenario))).toEqual(verdicts)
    expect(statuses(await run(scenario, Deterministic.layer({ runs: 20 }))).same).toBe("passed")
  })

  it("shows as undone in a trace, and leaves the register as it was", async () => {
    const all = await Effect.runPromise(Stream.runCollect(traces(scenario)))
    expect(new Set(all.flatMap(({ steps }) => steps.map(sentenceOf)))).toEqual(
      new Set([
        expect.stringContaining("atomically { write x := 1 } ends early, and is undone"),
        "read x → 0, ends with 0",
      ]),
    )
  })
})

it("refuses an inner block that writes and fails, if the outer one goes on", async () => {
  const inner = (first) => Effect.ignore(atomically(Effect.andThen(first, Effect.fail("no"))))
  const outer = (first) => scenarioOf([atomically(Effect.andThen(write(y, 1), inner(first)))])
  expect((await failure(outer(write(x, 1)))).message).toContain("Only a whole step can be undone")
  const setting = Local.set(Local.make("mine", Schema.Int, 0), 1)
  expect((await failure(outer(setting))).message).toContain("Only a whole step can be undone")
  expect((await run(outer(read(x)))).status).toBe("verified")
})
