import assert from "node:assert/strict"
import { Effect } from "effect"
import { check, type Report, type Scenario, Symbolic } from "../../src/index.ts"
import type { Census } from "./census.ts"
import { reachable } from "./oracle/graph.ts"
import { linearizability } from "./oracle/linearizability.ts"
import type { Machine } from "./oracle/machine.ts"
import { progress } from "./oracle/progress.ts"
import { aim, outcomes } from "./oracle/safety.ts"
import type { Truth } from "./oracle/verdict.ts"
import { scenarioOf } from "./scenario.ts"

type Reduction = NonNullable<NonNullable<Parameters<typeof Symbolic.layer>[0]>["reduction"]>
type Verdict = Report["properties"][number]

/** A search with a history property never uses symmetry, and one with a progress property only merges. */
const FOR_PROGRESS: ReadonlyArray<Reduction> = [false, true]
const FOR_HISTORIES: ReadonlyArray<Reduction> = [...FOR_PROGRESS, ["partial-order"], ["merging"]]
const FOR_STATES: ReadonlyArray<Reduction> = [...FOR_HISTORIES, ["symmetry"]]

const MAX_CALLS = 5

const eachReport = async (
  scenario: Scenario,
  properties: ReadonlyArray<string>,
  reductions: ReadonlyArray<Reduction>,
  census: Census,
  judge: (report: Report, setting: string) => void,
): Promise<void> => {
  for (const reduction of reductions) {
    const layer = Symbolic.layer({ reduction, mergeAt: 0 })
    const report = await Effect.runPromise(check(scenario, { properties }).pipe(Effect.provide(layer)))
    census.add("searches")
    for (const used of report.stats.reductions ?? []) census.add(`searches with ${used}`)
    judge(report, `checking ${properties.join(", ")} with reduction ${JSON.stringify(reduction)}`)
  }
}

const lengthOf = ({ counterexample }: Verdict): number | undefined =>
  counterexample?.steps.filter(({ kind }) => kind !== "crash" && kind !== "silence").length

const agree = (report: Report, name: string, truth: Truth, context: string): void => {
  const verdict = report.properties.find((property) => property.name === name)
  assert.ok(verdict, `${context}: no verdict for ${name}`)
  const { status, reason } = verdict
  assert.equal(status, truth.status, `${context}: ${name} is ${truth.status}, not ${status} (${reason})`)
  if (truth.steps === undefined) return
  const steps = lengthOf(verdict)
  assert.equal(steps, truth.steps, `${context}: the shortest counterexample has ${truth.steps} steps, not ${steps}`)
}

/** Outcomes, and `always`, `atEnd` and `reachable`. */
export const compareStates = async (machine: Machine, census: Census): Promise<void> => {
  const { program } = machine
  const graph = reachable(machine.initial, (state) => machine.moves(state, program.crashes))
  const ends = outcomes(machine, graph)
  const targets = program.probes.map((probe) => aim(machine, graph, probe))
  const scenario = scenarioOf(program, targets)
  const sameOutcomes = (report: Report, setting: string) => {
    const listed = report.outcomes.map((outcome) => JSON.stringify(outcome)).sort()
    const expected = report.allOutcomes ? ends : ends.filter((outcome) => listed.includes(outcome))
    assert.deepEqual(listed, expected, `${setting}: the outcomes are ${ends.join(" ")}, not ${listed.join(" ")}`)
    if (report.allOutcomes) census.add("outcome sets")
  }
  await eachReport(scenario, ["anything"], FOR_STATES, census, (report, setting) => {
    agree(report, "anything", { status: "verified" }, setting)
    sameOutcomes(report, setting)
  })
  const names = targets.map((_, i) => `probe-${i}`)
  await eachReport(scenario, names, FOR_STATES, census, (report, setting) => {
    for (const [i, { truth, text }] of targets.entries()) agree(report, names[i], truth, `${text}, ${setting}`)
    sameOutcomes(report, setting)
  })
  for (const { kind, truth } of targets) census.add(`${kind} ${truth.status}`)
}

export const compareLinearizability = async (machine: Machine, census: Census): Promise<void> => {
  const truth = linearizability(machine, MAX_CALLS)
  const isExact = (truth.steps ?? Number.POSITIVE_INFINITY) <= truth.horizon
  await eachReport(scenarioOf(machine.program), ["linearizable"], FOR_HISTORIES, census, (report, setting) => {
    if (isExact) return agree(report, "linearizable", truth, setting)
    const [verdict] = report.properties
    if (truth.status === "violated" || verdict.status !== "violated") {
      agree(report, "linearizable", { status: truth.status }, setting)
    }
    const steps = lengthOf(verdict) ?? Number.POSITIVE_INFINITY
    assert.ok(steps > truth.horizon, `${setting}: no history of ${steps} steps is wrong`)
  })
  census.add(isExact ? `linearizable ${truth.status}` : `linearizable compared up to ${MAX_CALLS} calls`)
}

export const compareProgress = async (machine: Machine, census: Census): Promise<void> => {
  const graph = reachable(machine.initial, (state) => machine.moves(state, machine.n - 1))
  const truths = Object.entries(progress(machine, graph))
  const names = truths.map(([name]) => name)
  await eachReport(scenarioOf(machine.program), names, FOR_PROGRESS, census, (report, setting) => {
    for (const [name, truth] of truths) agree(report, name, truth, setting)
  })
  for (const [name, { status }] of truths) census.add(`${name} ${status}`)
  const holding = truths.filter(([, { status }]) => status === "verified").map(([name]) => name)
  if (holding.length > 0 && holding.length < names.length) census.add(`only ${holding.join(" and ")}`)
}
