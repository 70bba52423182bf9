import { globally } from "../../base/index.ts"

export type Slip = "Effect" | "register"

/** What the running task may still do before its next step, and how it is told. Outside a task there is no limit. */
export interface Fuel {
  /** How many more steps it may build without taking one. */
  builds: number
  /** How many more times rewritten loops may turn before `onTurns` is called. */
  turns: number
  /** These throw, if the task is to be ended. */
  onBuilds: () => void
  onTurns: () => void
  /** A rewritten loop that takes steps begins a turn. */
  onLap: (isEndless: boolean) => void
  /** A rewritten generator has made an Effect and not run it, or has tested a register and not read it. */
  onSlip: (what: Slip, line: number, hook: (...given: never) => void) => void
}

export const TURNS_BETWEEN_LOOKS = 1000

const ignore = (): void => {}

export const fuel: Fuel = globally("waitfree/fuel", () => ({
  builds: Number.POSITIVE_INFINITY,
  turns: TURNS_BETWEEN_LOOKS,
  onBuilds: ignore,
  onTurns: ignore,
  onLap: ignore,
  onSlip: ignore,
}))

export const isInTask = (): boolean => fuel.builds !== Number.POSITIVE_INFINITY
