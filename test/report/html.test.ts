import { describe, expect, it } from "vitest"
import type { Counterexample, Report } from "../../src/base/formats/report.ts"
import type { Step } from "../../src/base/formats/step.ts"
import { callsOf, keyOf } from "../../src/report/calls.ts"
import { arrowsOf } from "../../src/report/html/arrows.ts"
import { playbackOf } from "../../src/report/html/frames.ts"
import { captionOf } from "../../src/report/html/labels.ts"
import { layOut } from "../../src/report/html/layout.ts"
import { renderHtml } from "../../src/report/html/page.ts"
import { checked, filledWith, HOSTILE, looping, onThreads, reads, reportOf, violating, writes } from "./html-reports.ts"

const counterexampleOf = (report: Report): Counterexample => report.properties.flatMap((p) => p.counterexample ?? [])[0]

const textOf = (report: Report): string =>
  renderHtml(report)
    .replace(/<(script|style)>.*?<\/\1>/gs, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)))
    .replace(/\s+/g, " ")

const seen = (steps: ReadonlyArray<Step>): Array<Array<number>> =>
  playbackOf({ steps, results: [] }).frames.map(({ saw }) => saw.map(({ number }) => number))

it("shows the entry to a section, where it has no line, at the line that led there", () => {
  const source = { file: "lock.ts", line: 1, text: "" }
  const enters = (process): Step => ({ process, kind: "enter", section: "critical" })
  const steps = [{ ...reads(1, "x", 0), source }, { ...reads(0, "x", 0), source }, enters(0), enters(1)]
  expect(renderHtml(violating({ steps, results: [] }))).toMatch(/class="line" data-lit="1 2 3 4"/)
})

describe("which write a read saw", () => {
  it("is the latest to that register, even if an earlier one wrote the same value", () => {
    const steps = [reads(1, "x", 0), writes(0, "x", 1), writes(1, "x", 1), writes(0, "y", 1), reads(0, "x", 1)]
    expect(seen(steps)).toEqual([[], [], [], [], [3]])
  })

  it("is each process's latest update, for a snapshot", () => {
    const update = (process: number): Step => ({ process, kind: "update", register: "s", value: 1, stored: [1, 1] })
    expect(seen([update(0), update(1), update(0), { process: 1, kind: "snapshot", register: "s" }])[3]).toEqual([3, 2])
  })

  it("is never a failed compare-and-swap", () => {
    const swap: Step = { process: 0, kind: "compareAndSwap", register: "x", argument: [0, 1], value: 0 }
    expect(seen([{ ...swap, stored: 1 }, { ...swap, value: 1 }, reads(1, "x", 1)])).toEqual([[], [1], [1]])
  })

  it("is in the lap before, once the cycle has gone round", () => {
    const laps = playbackOf(counterexampleOf(looping)).frames.filter(({ number }) => number === 2)
    expect(laps.map(({ saw }) => saw[0].number)).toEqual([1, 5])
  })

  it("has a standing arrow only where a process first sees another's write", () => {
    const steps = [writes(0, "x", 1), reads(0, "x", 1), reads(1, "x", 1), reads(1, "x", 1), reads(2, "x", 1)]
    const arrows = arrowsOf(playbackOf({ steps, results: [] }))
    expect(arrows.map(({ read }) => read.number)).toEqual([2, 3, 4, 5])
    expect(arrows.filter(({ standing }) => standing).map(({ read }) => read.number)).toEqual([3, 5])
  })
})

describe("the timeline", () => {
  it.each(["omega-manager", "cas-consensus:emulated"] as const)("finds the calls of %s in its steps", async (name) => {
    const counterexample = counterexampleOf(await checked(name))
    const { history, ...without } = counterexample
    expect(history).toHaveLength(2)
    expect(callsOf(without)).toEqual(callsOf(counterexample))
  })

  it("keeps steps in order and a lane's bars apart, however long their labels", () => {
    const call = { call: { name: "aLongOperationName", input: [1, 2, 3] } }
    const back = { return: { name: "aLongOperationName", output: "a long answer" } }
    const shapes = [{ ...call, ...back }, { ...call, ...back }, call, back, { ...call, ...back }, call]
    const steps = shapes.flatMap((shape) => [0, 1].map((process): Step => ({ ...reads(process, "x", 0), ...shape })))
    const { columns, bars, width } = layOut({
      processes: 2,
      steps,
      calls: callsOf({ steps, results: [] }),
      cycle: 0,
      arrows: [],
    })
    const xs = [...columns.values()]
    expect(xs.slice(1).every((x, index) => x - xs[index] >= 32)).toBe(true)
    for (const process of [0, 1]) {
      const own = bars.filter(({ call }) => call.process === process)
      const edges = [0, ...own.flatMap((bar) => [bar.left, bar.left + bar.width]), width]
      expect(own).toHaveLength(5)
      expect(edges).toEqual(edges.toSorted((a, b) => a - b))
    }
  })

  it("has a lane for every process, even an idle one, with its tasks under it and silences last", () => {
    const steps: Array<Step> = [{ kind: "silence", register: "b" }, { ...reads(0, "x", 0), task: 2 }, reads(2, "x", 0)]
    const { lanes } = layOut({ processes: 3, steps, calls: [], cycle: 0, arrows: [] })
    const actors = [{ process: 0 }, { process: 0, task: 2 }, { process: 1 }, { process: 2 }, {}]
    expect([...lanes.keys()]).toEqual(actors.map(keyOf))
  })

  it("shortens a caption to the end of the name and the bare values", () => {
    const step: Step = { kind: "read", register: "manager.raised[0]", value: { count: 1, view: [null, 2] } }
    expect(captionOf(step)).toEqual(["…raised[0]", "{1,[⊥,2]}"])
  })
})

describe("the page", () => {
  it("has the same markup whatever the names and values are", () => {
    const tagsOf = (text: string) => renderHtml(filledWith(text)).match(/<[!/]?[\w-]+|[\w-]+="/g)
    // The same first letter gives the two registers the same place in the memory table.
    expect(tagsOf(`z${HOSTILE}`)).toEqual(tagsOf("z".repeat(HOSTILE.length + 1)))
    expect(textOf(filledWith(HOSTILE))).toContain(HOSTILE)
  })

  it("gives the order of the inputs and what was returned", async () => {
    const text = textOf(await checked("commit-adopt:no-adoption"))
    expect(text).toContain("Inputs a < b")
    expect(text).toContain("Returned process 0 : {grade: commit, value: a}")
  })

  it("names the crashed and the starved", async () => {
    expect(textOf(await checked("cas-consensus:emulated"))).toMatch(/Starved process 1 Crashed process 0 at step \d/)
  })

  it("shows what the property saw when there are no steps", () => {
    const report = violating({ observed: { count: 3 } })
    expect(textOf(report)).toMatch(/The property saw count = 3 .*before any step/)
    expect(renderHtml(report)).not.toContain('class="player"')
  })

  it("says that a round on threads cannot be replayed", () => {
    expect(textOf(onThreads)).toContain("cannot be replayed step by step")
    expect(textOf(violating({}, { interpreter: "threads" }))).not.toContain("before any step")
  })

  it("warns if a cycle does not restore the values it began with", () => {
    expect(textOf(violating({ steps: [writes(0, "x", "t0")], cycle: [writes(0, "x", "t1")] }))).toContain("Later laps")
    expect(textOf(looping)).not.toContain("Later laps")
  })

  it("explains a violation that has no counterexample", () => {
    const text = textOf(reportOf([{ name: "wins", status: "violated", reason: "no execution reaches it" }]))
    expect(text).toContain("wins is violated : no execution reaches it There is no single execution to show")
  })

  it("summarises a report with no violation", () => {
    const text = textOf(
      reportOf([{ name: "wait-free", status: "skipped", reason: "needs every execution" }], {
        status: "passed",
        outcomes: [["stop", null]],
        stats: { states: 0, transitions: 12_345, runs: 1, seed: 0 },
        stepBounds: [{ operation: "scan", worstCase: null, alone: 4 }],
        throughput: [{ process: 0, operations: 9, operationsPerSecond: 2.25, latency: { median: 1, p99: 2, max: 3 } }],
      }),
    )
    expect(text).toContain("2 processes · 12,345 transitions · 1 run · seed 0")
    expect(text).toContain("wait-free skipped needs every execution")
    expect(text).toContain("there may be others) [stop, ⊥]")
    expect(text).toContain("scan unbounded 4")
    expect(text).toContain("process 0 9 2.3 1 2 3")
    expect(text).not.toContain("violated")
  })
})
