import { url as debuggerUrl } from "node:inspector"
import { Script } from "node:vm"
import { ProgramError, UsageError } from "../errors/index.ts"
import { sites } from "../kernel/index.ts"
import { abandonCurrent } from "../tasks/index.ts"

/** A loop that hangs uses the processor for at least this share of the time, even on a busy machine. */
const BUSY_SHARE = 0.1
const ENTRY = Symbol.for("waitfree/watched")
const script = new Script('globalThis[Symbol.for("waitfree/watched")]()')

/**
 * Runs synchronous code, and ends it from outside if it overstays. Nothing else can stop a user's loop that takes no
 * step: it keeps the event loop from running, and with it time limits and Ctrl-C.
 */
export const watched = <A>(seconds: number, run: () => A): A => {
  // Under a debugger, standing still is what a breakpoint is for.
  if (debuggerUrl() !== undefined) return run()
  const { random } = Math
  const { wanted } = sites
  const cpu = process.cpuUsage()
  Object.assign(globalThis, { [ENTRY]: run })
  try {
    return script.runInThisContext({ timeout: Math.ceil(1000 * seconds), displayErrors: false })
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error
    // Code that is ended this way skips its `finally` blocks.
    Math.random = random
    sites.wanted = wanted
    const task = abandonCurrent()
    if (process.cpuUsage(cpu).user < BUSY_SHARE * 1e6 * seconds) {
      throw new UsageError({
        message: `the check stood still for ${seconds} s, suspended or blocked, and was given up: run it again`,
      })
    }
    const cause = `has run for ${Math.round(seconds)} s without`
    throw (
      task?.faultHere(`it ${cause} taking a step. Does a loop call read without yield*?`) ??
      new ProgramError({ message: `a property's test, spec or monitor ${cause} an answer` })
    )
  } finally {
    Reflect.deleteProperty(globalThis, ENTRY)
  }
}
