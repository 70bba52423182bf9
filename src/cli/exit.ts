import { closeSync, writeSync } from "node:fs"
import { plain } from "../report/index.ts"

export const EXIT_CODES = { verified: 0, passed: 0, violated: 1, fault: 2, inconclusive: 3, interrupted: 130 } as const

let isMeant = false

export const exit = (code: number): never => {
  isMeant = true
  // If the watchdog is looking in just then, Node would go on to say that it waits for a debugger.
  process.once("exit", () => closeSync(2))
  return process.exit(code)
}

/** Writes to standard error before it returns, for when the event loop will not turn again. */
export const lastWords = (message: string): void => {
  try {
    writeSync(2, `waitfree: ${plain(message)}\n`)
  } catch {
    // Nobody is reading.
  }
}

/** Only `exit` may end the process with a code that stands for a verdict. */
export const guardExit = (): void => {
  process.on("exit", (code) => {
    if (isMeant || code === EXIT_CODES.fault) return
    lastWords("ended before its work was done: the scenario calls process.exit, or awaits something that never comes")
    process.exitCode = EXIT_CODES.fault
  })
}
