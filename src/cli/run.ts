import { setFlagsFromString } from "node:v8"
import { CommanderError } from "commander"
import { InternalError, isFailure, isProgramError, messageOf } from "../base/index.ts"
import { ownFaultIn, surround } from "../interpreters/shared/index.ts"
import { useNode } from "../node/index.ts"
import { blame } from "./blame.ts"
import { EXIT_CODES, exit, guardExit } from "./exit.ts"
import { stepsOfFaults } from "./output.ts"
import { programOf } from "./program.ts"
import { print, reserveStdout, warn } from "./terminal.ts"

const explain = (error: unknown): number => {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.fault
  const where = blame(isFailure(error) ? error.cause : error)
  const own =
    ownFaultIn(error) ?? (isFailure(error) || where !== "" ? undefined : new InternalError(messageOf(error), error))
  if (own !== undefined) {
    warn(own.message)
    console.error(own.cause ?? own)
    return EXIT_CODES.fault
  }
  warn(`${isProgramError(error) ? "faulty program: " : ""}${messageOf(error)}${where}`)
  if (isProgramError(error)) process.stderr.write(stepsOfFaults.get(error) ?? "")
  return EXIT_CODES.fault
}

/** A scenario may leave a timer behind, so the process is ended, once all its output is out. */
const end = async (code: number): Promise<never> => {
  await print("")
  await new Promise((resolve) => process.stderr.write("", resolve))
  return exit(code)
}

export const runCommand = async (): Promise<never> => {
  // Replays keep a few objects of each kind for long, from which V8 would conclude that all of them belong in old space.
  if (!("bun" in process.versions)) setFlagsFromString("--no-allocation-site-pretenuring")
  useNode()
  guardExit()
  // Node's own exit code for an uncaught error is 1, which here would mean "violated".
  process.on("uncaughtException", (error) => void end(explain(error)))
  let code = 0
  const program = programOf((given) => {
    code = given
  }).hook("preAction", () => {
    reserveStdout()
    surround()
  })
  return end(await program.parseAsync().then(() => code, explain))
}
