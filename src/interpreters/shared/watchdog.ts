import { url as debuggerUrl } from "node:inspector"
import { Script } from "node:vm"
import { ProgramError } from "../../dsl/errors.ts"
import { sites } from "../../dsl/located.ts"
import { abandonCurrent } from "./task.ts"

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
  Object.assign(globalThis, { [ENTRY]: run })
  try {
    return script.runInThisContext({ timeout: Math.ceil(1000 * seconds), displayErrors: false })
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error
    // Code that is ended this way skips its `finally` blocks.
    Math.random = random
    sites.wanted = wanted
    const cause = `has run for ${Math.round(seconds)} s without`
    throw (
      abandonCurrent()?.faultHere(`it ${cause} taking a step. Does a loop call read without yield*?`) ??
      new ProgramError({ message: `a property's test, spec or monitor ${cause} an answer` })
    )
  } finally {
    Reflect.deleteProperty(globalThis, ENTRY)
  }
}
