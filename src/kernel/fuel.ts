import { globally } from "./globally.ts"

/** What the running task may still do before its next step. Outside a task there is no limit. */
export interface Fuel {
  /** How many more steps it may build without taking one. */
  builds: number
  /** Is called when that has run out, and throws. */
  runOut: () => void
}

export const fuel: Fuel = globally("waitfree/fuel", () => ({ builds: Number.POSITIVE_INFINITY, runOut: () => {} }))
