import { readFileSync, statSync } from "node:fs"
import * as Schema from "effect/Schema"
import { FORMAT, messageOf, Report, Trace, UsageError } from "../base/index.ts"
import { encodingOf } from "../source/index.ts"

const MAX_MEGABYTES = 256

const textOf = (path: string): string => {
  let bytes: Buffer
  try {
    if (statSync(path).size > MAX_MEGABYTES * 2 ** 20) throw new Error(`it is over ${MAX_MEGABYTES} MB`)
    bytes = readFileSync(path)
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === "ENOENT"
    throw new UsageError({ message: missing ? `no such file: ${path}` : `cannot read ${path}: ${messageOf(cause)}` })
  }
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
  } catch {
    throw new UsageError({
      message: `${path} is not whole UTF-8 or UTF-16 text; it may be cut short, or saved in another encoding`,
    })
  }
}

/** One JSON value, or one on each line. */
const valuesOf = (path: string, text: string): Array<unknown> => {
  try {
    return [JSON.parse(text)]
  } catch {
    try {
      return text
        .trim()
        .split(/\s*[\r\n]\s*/)
        .map((line) => JSON.parse(line))
    } catch {
      throw new UsageError({ message: `${path} is not whole JSON: it is cut short, or was not written by waitfree` })
    }
  }
}

/** Opens what `check --save`, `check --json` or `traces --json` wrote. */
export const readStored = (path: string): Array<Report | Trace> =>
  valuesOf(path, textOf(path)).map((value) => {
    const { format, scenario, happensBefore } = (value ?? {}) as Record<string, unknown>
    if (typeof format === "number" && format > FORMAT) {
      throw new UsageError({
        message: `${path} has format ${format}, and this version reads up to ${FORMAT}: upgrade waitfree`,
      })
    }
    if (format === undefined || scenario === undefined)
      throw new UsageError({ message: `${path} is not a waitfree report or trace` })
    try {
      return happensBefore === undefined
        ? Schema.decodeUnknownSync(Report)(value)
        : Schema.decodeUnknownSync(Trace)(value)
    } catch (cause) {
      // The place in the file comes last.
      const problem = messageOf(cause)
        .replace(/\s+/g, " ")
        .replace(/^(.{90}).+(.{110})$/, "$1 … $2")
      throw new UsageError({ message: `${path} is damaged: ${problem}` })
    }
  })
