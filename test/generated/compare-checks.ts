import assert from "node:assert/strict"
import type { Scenario } from "../../src/index.ts"
import type { Census } from "./census.ts"
import { linearizability } from "./oracle/linearizability.ts"
import type { Machine } from "./oracle/machine.ts"
import { progress } from "./oracle/progress.ts"
import { aim, outcomes } from "./oracle/safety.ts"
import type { Truth } from "./oracle/verdict.ts"
import { scenarioOf } from "./scenario.ts"
import { type Findings, type Setting, throughCheck, withoutAudit } from "./searches.ts"

export interface Trial {
  readonly machine: Machine
  readonly census: Census
  /** The setting, if any, whose searches go through `check`, audit and all. */
  readonly audited: Setting | null
}

/** A search with a history property never uses symmetry, and one with a progress property uses no reduction. */
const FOR_PROGRESS: ReadonlyArray<Setting> = ["none", "all"]
const FOR_HISTORIES: ReadonlyArray<Setting> = [...FOR_PROGRESS, "partial-order"]
const FOR_STATES: ReadonlyArray<Setting> = [...FOR_HISTORIES, "symmetry"]

const MAX_CALLS = 5

const eachSearch = async (
  scenario: Scenario,
  properties: ReadonlyArray<string>,
  settings: ReadonlyArray<Setting>,
  { census, audited }: Trial,
  judge: (report: Findings, setting: string) => void,
): Promise<void> => {
  for (const setting of settings) {
    const report = await (setting === audited ? throughCheck : withoutAudit)(scenario, properties, setting)
    census.add("searches")
    if (setting === audited) census.add("searches through check")
    for (const used of report.reductions) census.add(`searches with ${used}`)
    judge(report, `checking ${properties.join(", ")} with reduction ${setting}`)
  }
}

const agree = (report: Findings, name: string, truth: Truth, context: string): void => {
  const verdict = report.properties.find((property) => property.name === name)
  assert.ok(verdict, `${context}: no verdict for ${name}`)
  const { status, reason, steps } = verdict
  assert.equal(status, truth.status, `${context}: ${name} is ${truth.status}, not ${status} (${reason})`)
  if (truth.steps === undefined || steps === undefined) return
  assert.equal(steps, truth.steps, `${context}: the shortest counterexample has ${truth.steps} steps, not ${steps}`)
}

/** Outcomes, and `always`, `atEnd` and `reachable`. */
export const compareStates = async (trial: Trial): Promise<void> => {
  const { machine, census } = trial
  const { program } = machine
  const graph = machine.graph(program.crashes)
  const ends = outcomes(machine, graph)
  const targets = program.probes.map((probe) => aim(machine, graph, probe))
  const scenario = scenarioOf(program, targets)
  const sameOutcomes = (report: Findings, setting: string) => {
    const listed = report.outcomes.map((outcome) => JSON.stringify(outcome)).sort()
    const expected = report.allOutcomes ? ends : ends.filter((outcome) => listed.includes(outcome))
    assert.deepEqual(listed, expected, `${setting}: the outcomes are ${ends.join(" ")}, not ${listed.join(" ")}`)
    if (report.allOutcomes) census.add("outcome sets")
  }
  await eachSearch(scenario, ["anything"], ["partial-order", "all"], trial, (report, setting) => {
    agree(report, "anything", { status: "verified" }, setting)
    sameOutcomes(report, setting)
  })
  const names = targets.map((_, i) => `probe-${i}`)
  await eachSearch(scenario, names, FOR_STATES, trial, (report, setting) => {
    for (const [i, { truth, text }] of targets.entries()) agree(report, names[i], truth, `${text}, ${setting}`)
    sameOutcomes(report, setting)
  })
  for (const { kind, truth } of targets) census.add(`${kind} ${truth.status}`)
}

export const compareLinearizability = async (trial: Trial): Promise<void> => {
  const { machine, census } = trial
  const truth = linearizability(machine, MAX_CALLS)
  const isExact = (truth.steps ?? Number.POSITIVE_INFINITY) <= truth.horizon
  await eachSearch(scenarioOf(machine.program), ["linearizable"], FOR_HISTORIES, trial, (report, setting) => {
    if (isExact) return agree(report, "linearizable", truth, setting)
    const [verdict] = report.properties
    if (truth.status === "violated" || verdict.status !== "violated") {
      agree(report, "linearizable", { status: truth.status }, setting)
    }
    const steps = verdict.steps ?? Number.POSITIVE_INFINITY
    assert.ok(steps > truth.horizon, `${setting}: no history of ${steps} steps is wrong`)
  })
  census.add(isExact ? `linearizable ${truth.status}` : `linearizable compared up to ${MAX_CALLS} calls`)
}

export const compareProgress = async (trial: Trial): Promise<void> => {
  const { machine, census } = trial
  const graph = machine.graph(machine.n - 1)
  const truths = Object.entries(progress(machine, graph))
  const names = truths.map(([name]) => name)
  await eachSearch(scenarioOf(machine.program), names, FOR_PROGRESS, trial, (report, setting) => {
    for (const [name, truth] of truths) agree(report, name, truth, setting)
  })
  for (const [name, { status }] of truths) census.add(`${name} ${status}`)
  const holding = truths.filter(([, { status }]) => status === "verified").map(([name]) => name)
  if (holding.length > 0 && holding.length < names.length) census.add(`only ${holding.join(" and ")}`)
}
