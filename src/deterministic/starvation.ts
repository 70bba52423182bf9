import type { Progress } from "../dsl/index.ts"
import { type Step, sentenceOf } from "../formats/index.ts"
import { reportedHistory } from "../history/index.ts"
import { bitsOf } from "../math/index.ts"
import type { Execution } from "./execution.ts"
import type { Move } from "./move.ts"
import { evidenceOf, type Violation } from "./violation.ts"

const LAPS = 300
const MAX_LAP_STEPS = 20_000
const NO_OPERATIONS =
  ". Nothing calls operation, so a whole forever counts as one: wrap what should finish in operation"

/** The most processes that may crash, for each progress condition. */
export const crashBudget = (condition: Progress, processCount: number, crashes: number): number =>
  condition === "terminates" ? crashes : processCount - 1

/** Stamps grow from lap to lap, so they are compared as blanks. */
const lapText = (steps: ReadonlyArray<Step>): string =>
  steps
    .map(sentenceOf)
    .join()
    .replace(/\bt\d+\b/g, "t")

const detectorsAreSettled = (cycle: ReadonlyArray<Step>, crashed: ReadonlyArray<number>): boolean => {
  const leaders = new Map<string, number>()
  return cycle.every(({ kind, choice = 0, argument, process = 0 }) => {
    if (kind === "suspected") return choice === bitsOf(crashed)
    const candidates = argument as ReadonlyArray<number>
    if (kind !== "leader" || !candidates.includes(process)) return true
    if (!leaders.has(candidates.join())) leaders.set(candidates.join(), choice)
    return leaders.get(candidates.join()) === choice && candidates.includes(choice) && !crashed.includes(choice)
  })
}

const listOf = (processes: ReadonlyArray<number>): string =>
  processes.length === 1 ? `process ${processes[0]}` : `processes ${processes.join(", ")}`

const reasonFor = (condition: Progress, starved: ReadonlyArray<number>, othersFinish: boolean): string => {
  if (condition === "obstruction-free") return `${listOf(starved)} runs alone for ever and never finishes its operation`
  if (othersFinish) return `${listOf(starved)} can starve: the cycle repeats for ever while other operations finish`
  return `${listOf(starved)} can repeat the cycle for ever, and no operation finishes`
}

/**
 * Goes round `cycle` many times from where `execution` stands, and describes how that breaks the condition, if it
 * does: every lap has to be the same, fair to all live tasks, and have detectors that tell the truth.
 */
export const starvation = (
  execution: Execution,
  condition: Progress,
  cycle: ReadonlyArray<Move>,
): Violation | undefined => {
  const { crashed, groups, instance, steps } = execution
  if (cycle.length === 0 || cycle.some((move) => move.kind !== "step")) return undefined
  if (crashed.length > crashBudget(condition, groups.length, instance.crashes)) return undefined
  if (condition === "obstruction-free" && crashed.length < groups.length - 1) return undefined
  const prefix = { ...evidenceOf(execution), steps: [...steps] }
  const lap = (): Array<Step> | undefined =>
    cycle.every((move) => execution.apply(move) === undefined) ? steps.slice(-cycle.length) : undefined

  const first = lap()
  if (first === undefined || execution.ended || !detectorsAreSettled(first, crashed)) return undefined
  const evidence = { ...prefix, initial: evidenceOf(execution).initial, history: reportedHistory(execution.calls) }
  execution.locate(false)
  for (let i = 1; i < LAPS && i * cycle.length < MAX_LAP_STEPS; i++) {
    if (lapText(lap() ?? []) !== lapText(first)) return undefined
  }

  const starved = new Set<number>()
  for (const { program, call } of groups.flatMap((group) => group.tasks)) {
    if (crashed.includes(program.process)) continue
    const own = first.filter((step) => step.process === program.process && (step.task ?? 0) === program.index)
    const waits = program.index === 0 || call !== undefined
    if (own.length === 0 && execution.ready.some((task) => task.program === program)) return undefined
    if (own.length > 0 && waits && !own.some((step) => step.return)) starved.add(program.process)
  }
  const othersFinish = first.some((step) => step.return !== undefined)
  if (starved.size === 0 || (condition === "lock-free" && othersFinish)) return undefined
  const lacksOperations = execution.calls.length === 0 && [...starved].some((process) => groups[process].main.endless)
  return {
    reason: reasonFor(condition, [...starved], othersFinish) + (lacksOperations ? NO_OPERATIONS : ""),
    counterexample: { ...evidence, cycle: first, starved: [...starved] },
  }
}
