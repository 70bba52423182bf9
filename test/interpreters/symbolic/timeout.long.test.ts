import { Effect, Schema } from "effect"
import { afterEach, expect, it, vi } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import { host } from "../../../src/base/host/index.ts"
import { fetchAndAdd, forever, Heap, Property, Register, swap } from "../../../src/index.ts"
import { formatSchedule, lassoOf, parseSchedule } from "../../../src/interpreters/deterministic/index.ts"
import { Budget } from "../../../src/interpreters/shared/check/budget.ts"
import { finish } from "../../../src/interpreters/shared/check/work.ts"
import { verify } from "../../../src/interpreters/symbolic/verify.ts"
import { renderText } from "../../../src/report/index.ts"
import { int, run, scenarioOf, statuses } from "../../support/run.ts"

afterEach(() => vi.restoreAllMocks())

it.each(["auditing", "counting steps"])("keeps a violation if the time runs out while %s", (phase) => {
  let [now, report] = [0, undefined]
  vi.spyOn(host, "now").mockImplementation(() => now)
  const budget = new Budget({ timeout: 1 })
  vi.spyOn(budget, "progress", "set").mockImplementation((progress) => {
    if (progress.phase === phase) now = 60_000
  })
  budget.within(() => {
    report = finish(verify(catalogue["no-manager"](2), ["lock-free"], {}, budget))
  })
  expect([now, statuses(report)]).toEqual([60_000, { "lock-free": "violated" }])
})

const sent = int("sent")
const late = (steps) =>
  scenarioOf(
    [forever(fetchAndAdd(sent, 1))],
    [Property.always("quiet", ({ value }) => value(sent) < steps), Property.always("open", () => true)],
  )

it.each(["searching", "auditing", "shrinking"])(
  "keeps a violation that is found before the time runs out in %s",
  (phase) => {
    let [now, report] = [0, undefined]
    vi.spyOn(host, "now").mockImplementation(() => now)
    const budget = new Budget({ timeout: 1 })
    vi.spyOn(budget, "progress", "set").mockImplementation((progress) => {
      if (progress.phase === phase && budget.violated.size > 0) now = 60_000
    })
    budget.within(() => {
      report = finish(verify(late(300), phase === "searching" ? undefined : ["quiet"], {}, budget))
    })
    expect([now, report.properties[0].counterexample.steps.length]).toEqual([60_000, 300])
  },
)

it("reports a violation of a program without end at once, and folds its steps and its schedule", async () => {
  const report = await run(late(300), undefined, { properties: ["quiet"] })
  expect(report.stats.states).toBeLessThan(1000)
  const lines = renderText(report).split("\n")
  expect(lines.filter((line) => /^ +\d+ {2}p0/.test(line)).map((line) => Number.parseInt(line, 10))).toEqual([
    1, 2, 300,
  ])
  expect(lines).toContainEqual(expect.stringMatching(/297 more steps like the last; --html/))
  const lasso = lassoOf(report.properties[0].counterexample)
  expect(formatSchedule(lasso)).toBe("(0)*300")
  expect(parseSchedule("1,(0,1c2)*3/x1")).toEqual(parseSchedule("1,0,1c2,0,1c2,0,1c2/x1"))
  expect(() => parseSchedule("(0)*99999999999")).toThrow("at most")
})

it("deals out the results of eleven processes that each return a pointer, without trying every order", async () => {
  const Node = Heap.make("node", () => ({ locked: Schema.Boolean }))
  const tail = Register.make("tail", Schema.NullOr(Node.pointer), null)
  const join = Effect.flatMap(Node.alloc({ locked: true }), (node) => swap(tail, node))
  const report = await run(scenarioOf(Array(11).fill(join), [Property.memorySafe]))
  expect([report.status, report.outcomes.length]).toEqual(["verified", 11])
})
