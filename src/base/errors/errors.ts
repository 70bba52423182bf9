import type * as Cause from "effect/Cause"
import * as Data from "effect/Data"
import type { Report } from "../formats/index.ts"

type Tagged<Tag, Fields> = new (fields: Fields) => Cause.YieldableError & { readonly _tag: Tag } & Fields

interface Fault {
  readonly message: string
  readonly process?: number
  /** Counts the process's own steps, from 1. */
  readonly step?: number
  readonly cause?: unknown
  /** The execution that led to the fault, if one is known, as the counterexample of the property `no-exception`. */
  readonly report?: Report
}

/** The program under check is faulty, so there is no verdict. `process` and `step` say where, if that is known. */
export class ProgramError extends (Data.TaggedError("ProgramError") as Tagged<"ProgramError", Fault>) {}

/** An argument, option, history or file that waitfree cannot use. */
export class UsageError extends (Data.TaggedError("UsageError") as Tagged<
  "UsageError",
  { readonly message: string }
>) {}

/** A fault of waitfree's own. It is a defect, and so is in no Effect's error channel. */
export class InternalError extends Error {
  override readonly name = "InternalError"
  readonly what: string

  constructor(what: string, cause?: unknown) {
    super(`${what}. This is a fault in waitfree itself: please report it, with the program that shows it`, { cause })
    this.what = what
  }
}

/** What V8 makes of the wrapper that the rewriter puts round a name which is called. */
const WRAPPED_NAME = /\(\(intermediate value\) \?\? ([\w$]+)\)/g

export const messageOf = (cause: unknown): string => {
  if (cause instanceof Error) return cause.message === "" ? cause.name : cause.message.replace(WRAPPED_NAME, "$1")
  return typeof cause === "string" ? cause : (JSON.stringify(cause) ?? String(cause))
}

export type Failure = ProgramError | UsageError

export const isFailure = (error: unknown): error is Failure => {
  const tag = (error as Partial<Failure> | null | undefined)?._tag
  return tag === "ProgramError" || tag === "UsageError"
}

export const isProgramError = (error: unknown): error is ProgramError =>
  (error as Partial<ProgramError> | null | undefined)?._tag === "ProgramError"
