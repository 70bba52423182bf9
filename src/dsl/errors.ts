import type * as Cause from "effect/Cause"
import * as Data from "effect/Data"

type Tagged<Tag, Fields> = new (fields: Fields) => Cause.YieldableError & { readonly _tag: Tag } & Fields

interface Fault {
  readonly message: string
  readonly process?: number
  /** Counts the process's own steps, from 1. */
  readonly step?: number
  readonly cause?: unknown
}

/** The program under check is faulty, so there is no verdict. `process` and `step` say where, if that is known. */
export class ProgramError extends (Data.TaggedError("ProgramError") as Tagged<"ProgramError", Fault>) {}

/** An argument, option, history or file that waitfree cannot use. */
export class UsageError extends (Data.TaggedError("UsageError") as Tagged<
  "UsageError",
  { readonly message: string }
>) {}

export const messageOf = (cause: unknown): string => {
  if (cause instanceof Error) return cause.message === "" ? cause.name : cause.message
  return typeof cause === "string" ? cause : (JSON.stringify(cause) ?? String(cause))
}

/** Returns `value` if it is a whole number in the range, and throws a UsageError that names `what` otherwise. */
export const wholeNumber = (what: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): number => {
  if (Number.isInteger(value) && value >= min && value <= max) return value
  const range = max === Number.MAX_SAFE_INTEGER ? `${min} or more` : `from ${min} to ${max}`
  throw new UsageError({ message: `${what} must be a whole number, ${range}; got ${String(value)}` })
}

export const nonEmptyName = (what: string, name: string): string => {
  if (typeof name === "string" && name !== "") return name
  throw new UsageError({ message: `${what} needs a name that is a non-empty string` })
}
