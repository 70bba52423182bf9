import { type Counterexample, type Step, sentenceOf } from "../formats/index.ts"
import { reportedHistory } from "../history/index.ts"
import { heapOf } from "../kernel/index.ts"
import { bitsOf } from "../math/index.ts"
import type { Task } from "../tasks/index.ts"
import type { Execution } from "./execution.ts"
import type { Move } from "./move.ts"
import { evidenceOf } from "./violation.ts"

const LAPS = 300
const MAX_LAP_STEPS = 20_000

/** Each lap has stamps, items and nodes of its own, so they are compared without their numbers. */
const lapText = (steps: ReadonlyArray<Step>, { answers: { references }, memory }: Execution): string => {
  let text = steps
    .map(sentenceOf)
    .join()
    .replace(/\bt\d+(\.\d+)?(e-\d+)?\b/g, "t")
  for (const name of references.names) text = text.replace(new RegExp(`${literally(name)}_?\\d+`, "g"), () => name)
  // A node of one lap may take the place that an initial one had in the first.
  for (const node of memory.initialNodes)
    text = text.replace(new RegExp(`(?<![\\w.])${literally(node.label)}\\b`, "g"), () => heapOf(node).name)
  return text
}

const literally = (text: string): string => text.replace(/[^\w]/g, "\\$&")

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

export const stepsBy = (steps: ReadonlyArray<Step>, { program }: Task): Array<Step> =>
  steps.filter((step) => step.process === program.process && (step.task ?? 0) === program.index)

/** A coin that always fell one way would have probability 0. */
const showsBothSides = (steps: ReadonlyArray<Step>): boolean =>
  new Set(steps.flatMap(({ kind, choice }) => (kind === "coin" ? [choice] : []))).size !== 1

/** How the scheduler answers the flips of a cycle that begins after `before` steps. */
export const noteOnFlips = (cycle: ReadonlyArray<Step>, before: number): string => {
  const numbers = (side: number) =>
    cycle.flatMap(({ kind, choice }, i) => (kind === "coin" && choice === side ? [before + i + 1] : []))
  return numbers(1).length === 0
    ? ""
    : ". No coin can help: the cycle takes both sides of each flip, and the steps after a flip are the scheduler's " +
        `answer to it (true at step ${numbers(1).join(", ")}; false at step ${numbers(0).join(", ")})`
}

/**
 * Goes round `cycle` many times from where `execution` stands. Gives the evidence, if that can go on for ever: every lap
 * has to be the same, fair to all live tasks, and have detectors that tell the truth. `look` is called after each step.
 * With `mayRest`, a client may also stay between two calls for ever, as one that crashed there would.
 */
export const goRound = (
  execution: Execution,
  cycle: ReadonlyArray<Move>,
  look?: () => void,
  mayRest = false,
): (Counterexample & { readonly cycle: ReadonlyArray<Step> }) | undefined => {
  const { crashed, steps } = execution
  if (cycle.length === 0 || cycle.some((move) => move.kind !== "step")) return undefined
  const prefix = { steps: [...steps], results: evidenceOf(execution).results }
  /** A client that waits for room at some moment of each lap need not move. */
  let obliged = mayRest ? [] : execution.ready
  const lap = (): Array<Step> | undefined => {
    for (const move of cycle) {
      if (execution.apply(move) !== undefined) return undefined
      if (execution.ready !== obliged) obliged = obliged.filter((task) => execution.ready.includes(task))
      look?.()
    }
    return steps.slice(-cycle.length)
  }

  const first = lap()
  if (first === undefined || execution.ended || !detectorsAreSettled(first, crashed)) return undefined
  const { pending: _, ...whole } = evidenceOf(execution)
  const evidence = { ...whole, ...prefix, history: reportedHistory(execution.calls) }
  execution.locate(false)
  for (let i = 1; i < LAPS && i * cycle.length < MAX_LAP_STEPS; i++) {
    if (lapText(lap() ?? [], execution) !== lapText(first, execution)) return undefined
  }
  const isFair = execution.ready.every(
    (task) =>
      (stepsBy(first, task).length > 0 || (task.request.kind === "pick" && !obliged.includes(task))) &&
      showsBothSides(stepsBy(first, task)),
  )
  return isFair ? { ...evidence, cycle: first } : undefined
}
