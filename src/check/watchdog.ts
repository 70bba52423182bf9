import { ProgramError, UsageError } from "../errors/index.ts"
import { host } from "../host/index.ts"
import { sites } from "../kernel/index.ts"
import { abandonCurrent } from "../tasks/index.ts"

/**
 * Runs synchronous code, and ends it from outside if it overstays. Nothing else can stop a user's loop that takes no
 * step: it keeps the event loop from running, and with it time limits and Ctrl-C.
 */
export const watched = <A>(seconds: number, run: () => A): A => {
  const { random } = Math
  const { wanted } = sites
  return host.watched(seconds, run, (wasBusy) => {
    // Code that is ended this way skips its `finally` blocks.
    Math.random = random
    sites.wanted = wanted
    const task = abandonCurrent()
    if (!wasBusy) {
      throw new UsageError({
        message: `the check stood still for ${seconds} s, suspended or blocked, and was given up: run it again`,
      })
    }
    const cause = `has run for ${Math.round(seconds)} s without`
    throw (
      task?.faultHere(`it ${cause} taking a step. Does a loop call read without yield*?`) ??
      new ProgramError({ message: `a property's test, spec or monitor ${cause} an answer` })
    )
  })
}
