import * as Effect from "effect/Effect"
import { catalogue } from "../../src/algorithms/index.ts"
import type { Counterexample, Report, Verdict } from "../../src/base/formats/report.ts"
import type { Step } from "../../src/base/formats/step.ts"
import { check, Symbolic } from "../../src/index.ts"

export const checked = (name: keyof typeof catalogue): Promise<Report> =>
  Effect.runPromise(check(catalogue[name]()).pipe(Effect.provide(Symbolic.layer())))

export const reportOf = (properties: ReadonlyArray<Verdict>, rest: Partial<Report> = {}): Report => ({
  format: 1,
  scenario: "example",
  interpreter: "symbolic",
  status: "violated",
  processes: 2,
  properties,
  outcomes: [],
  allOutcomes: false,
  stats: { states: 1, transitions: 1 },
  ...rest,
})

export const violating = (counterexample: Partial<Counterexample>, rest: Partial<Report> = {}): Report =>
  reportOf(
    [{ name: "safe", status: "violated", counterexample: { steps: [], results: [null, null], ...counterexample } }],
    rest,
  )

const at = (line: number, text: string): Step["source"] => ({ file: "example.ts", line, text })

export const writes = (process: number, register: string, value: number | string): Step => ({
  process,
  kind: "write",
  register,
  value,
  stored: value,
  source: at(7, "yield* write(cell, next)"),
})

export const reads = (process: number, register: string, value: number | string): Step => ({
  process,
  kind: "read",
  register,
  value,
  source: at(3, "const seen = yield* read(cell)"),
})

/** The cycle's read sees step 1 in the first lap, and step 5 in every later one. */
export const looping: Report = violating({
  initial: { x: 0 },
  steps: [writes(0, "x", 1)],
  cycle: [reads(1, "x", 1), writes(0, "x", 1), writes(1, "x", 2), writes(0, "x", 1)],
  starved: [1],
})

export const onThreads: Report = violating(
  {
    history: [
      { process: 0, name: "push", input: 1, start: 1_000, end: 1_004, output: null },
      { process: 1, name: "push", input: 2, start: 1_002, end: 90_000, output: null },
      { process: 0, name: "pop", input: null, start: 1_005, end: 90_001, output: "empty" },
      { process: 1, name: "pop", input: null, start: 90_002 },
    ],
    unexplained: 2,
    results: ["empty", null],
  },
  { interpreter: "threads", stats: { states: 0, transitions: 0, runs: 812 } },
)

/** Four processes in turn, 500 steps in all. Step `k` writes `k` if `k` is a multiple of 3, and otherwise reads. */
export const long = (): Report => {
  const memory = new Map<string, number>()
  const steps = Array.from({ length: 500 }, (_, index): Step => {
    const [process, register, own] = [index % 4, `cell[${index % 7}]`, Math.floor(index / 4) % 25]
    const writing = (index + 1) % 3 === 0
    if (writing) memory.set(register, index + 1)
    return {
      ...(writing ? writes : reads)(process, register, memory.get(register) ?? 0),
      ...(own === 0 && { call: { name: "add", input: index } }),
      ...(own === 24 && { return: { name: "add", output: index } }),
    }
  })
  const initial = Object.fromEntries([...memory.keys()].map((register) => [register, 0]))
  return violating({ steps, initial }, { processes: 4 })
}

export const HOSTILE = `</script><!--"'><img src=x onerror=alert(1)><script>alert(2)</script>&amp;`

/** A report with `text` in every place where a user's name or value can be. */
export const filledWith = (text: string): Report => {
  const source = { file: text, line: 1, text }
  const counterexample: Counterexample = {
    initial: Object.fromEntries([text, "__proto__", "constructor"].map((register) => [register, "untouched"])),
    steps: [
      { ...writes(0, text, text), call: { name: text, input: { [text]: text } }, source },
      { ...reads(1, text, text), source },
      writes(1, "__proto__", 5),
      { ...reads(0, "toString", 0), return: { name: text, output: text }, result: text },
      { kind: "silence", register: text },
    ],
    history: [{ process: 0, name: text, input: text, start: 1, end: 4, output: text }],
    unexplained: 0,
    observed: { [text]: text },
    condition: text,
    results: [text, null],
  }
  const verdict: Verdict = { name: text, status: "violated", reason: text, counterexample }
  return reportOf([verdict, verdict], {
    scenario: text,
    outcomes: [[text]],
    stats: { states: 1, transitions: 1, reductions: [text] },
    stepBounds: [{ operation: text, worstCase: 1 }],
  })
}
