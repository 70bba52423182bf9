#!/usr/bin/env node
import { CommanderError } from "commander"
import { isFailure, messageOf } from "../errors/index.ts"
import { useNode } from "../node/index.ts"
import { blame } from "./blame.ts"
import { programOf } from "./program.ts"
import { print, reserveStdout, warn } from "./terminal.ts"

const FAULT = 2

const explain = (error: unknown): number => {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : FAULT
  const where = blame(isFailure(error) ? error.cause : error)
  warn(`${isFailure(error) && error._tag === "ProgramError" ? "faulty program: " : ""}${messageOf(error)}${where}`)
  if (!isFailure(error) && where === "") console.error("This is a fault in waitfree itself:", error)
  return FAULT
}

/** A scenario may leave a timer behind, so the process is ended, once all its output is out. */
const exit = async (code: number): Promise<never> => {
  await print("")
  await new Promise((resolve) => process.stderr.write("", resolve))
  process.exit(code)
}

// Node's own exit code for an uncaught error is 1, which here would mean "violated".
process.on("uncaughtException", (error) => void exit(explain(error)))

useNode()
let code = 0
const program = programOf((given) => {
  code = given
}).hook("preAction", reserveStdout)
await exit(await program.parseAsync().then(() => code, explain))
