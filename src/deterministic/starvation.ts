import type { ClaimOf } from "../claims/index.ts"
import type { Condition } from "../dsl/index.ts"
import { accessesOf, type Counterexample, isReading, isStop, placeInAlgorithm, type Step } from "../formats/index.ts"
import { nameOf, type Task } from "../tasks/index.ts"
import { keyOf } from "../values/index.ts"
import type { Execution } from "./execution.ts"
import { goRound, noteOnFlips, stepsBy } from "./laps.ts"
import type { Move } from "./move.ts"
import type { Violation } from "./violation.ts"

const NO_OPERATIONS =
  ". Nothing calls operation, so a whole forever counts as one: wrap what should finish in operation"

/** The most processes that may crash, for each progress condition. */
export const crashBudget = (condition: Condition, processCount: number, crashes: number): number =>
  condition === "obstruction-free" || condition === "lock-free" || condition === "wait-free"
    ? processCount - 1
    : crashes

/** Whether it is enough that some call finishes, whoever made it. */
export const isSystemWide = (condition: Condition): boolean =>
  condition === "lock-free" || condition === "deadlock-free"

const listOf = (processes: ReadonlyArray<number>): string =>
  processes.length === 1 ? `process ${processes[0]}` : `processes ${processes.join(", ")}`

const reasonFor = (condition: Condition, starved: ReadonlyArray<number>, othersFinish: boolean): string => {
  if (condition === "obstruction-free") return `${listOf(starved)} runs alone for ever and never finishes its operation`
  if (othersFinish) return `${listOf(starved)} can starve: the cycle repeats for ever while other operations finish`
  return `${listOf(starved)} can repeat the cycle for ever, and no operation finishes`
}

const noteOnStops = (steps: ReadonlyArray<Step>): string => {
  const stopped = steps.filter(isStop).map(({ process = 0 }) => process)
  return stopped.length === 0
    ? ""
    : `. No more calls come from ${listOf(stopped)}; if the object is meant to wait for another call, set mayStop: false`
}

/** Who waits at which line for which register, if that is all that the tasks do in the cycle. */
const waitsIn = ({ cycle = [], functions }: Counterexample, tasks: ReadonlyArray<Task>): string | undefined => {
  const waits = tasks.map((task) => {
    const looks = stepsBy(cycle, task).filter(isReading)
    const places = looks.map((step) => {
      const registers = new Set(accessesOf(step).map(({ register }) => register))
      const place = placeInAlgorithm(step, functions)
      return `${[...registers].join(", ")}${place ? ` at ${place.file}:${place.line}` : ""}`
    })
    return places.length === 0 ? undefined : `${nameOf(task.program)} waits for ${[...new Set(places)].join(" and ")}`
  })
  return waits.includes(undefined) ? undefined : waits.join("; ")
}

/** Describes how going round `cycle` for ever, from where `execution` stands, breaks a progress claim, if it does. */
export const starvation = (
  execution: Execution,
  { condition, operation }: ClaimOf<"progress">,
  cycle: ReadonlyArray<Move>,
): Violation | undefined => {
  const { crashed, groups, instance, memory } = execution
  if (crashed.length > crashBudget(condition, groups.length, instance.crashes)) return undefined
  if (condition === "obstruction-free" && crashed.length < groups.length - 1) return undefined
  const contents = new Set<string>()
  const end = execution.time + 2 * cycle.length
  const look = (): void => {
    const isSecondLap = execution.time > end - cycle.length && execution.time <= end
    if (isSecondLap && contents.size < 2) contents.add(keyOf([...memory.slots.values()].map(({ value }) => value)))
  }
  const evidence = goRound(execution, cycle, look, crashBudget(condition, groups.length, 0) > 0)
  if (evidence === undefined) return undefined

  const finishes = (step: Step) => step.return !== undefined && step.return.name === (operation ?? step.return.name)
  const isWaiting = ({ program, call, request }: Task) =>
    operation === undefined
      ? (program.index === 0 && request.kind !== "pick") || call !== undefined
      : call?.name === operation
  const stuck = execution.ready.filter((task) => isWaiting(task) && !stepsBy(evidence.cycle, task).some(finishes))
  const starved = [...new Set(stuck.map(({ program }) => program.process))]
  if (starved.length === 0 || (isSystemWide(condition) && evidence.cycle.some(finishes))) return undefined

  const othersFinish = evidence.cycle.some((step) => step.return !== undefined)
  const lacksOperations = execution.calls.length === 0 && starved.some((process) => groups[process].main.endless)
  const isStill = contents.size === 1 && !othersFinish && condition !== "obstruction-free"
  const waits = isStill ? waitsIn(evidence, execution.ready) : undefined
  const why = crashed.length === 0 ? "It is a deadlock:" : `With ${listOf(crashed)} crashed,`
  const reason = reasonFor(condition, starved, othersFinish) + (waits === undefined ? "" : `. ${why} ${waits}`)
  return {
    reason:
      reason +
      noteOnStops(evidence.steps) +
      noteOnFlips(evidence.cycle, evidence.steps.length) +
      (lacksOperations ? NO_OPERATIONS : ""),
    counterexample: { ...evidence, starved },
  }
}
