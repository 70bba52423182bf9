import picocolors from "picocolors"
import type { Verdict } from "../../base/index.ts"
import { padded, widthOf } from "./fit.ts"

export type Colors = ReturnType<typeof picocolors.createColors>

export interface TextOptions {
  readonly color?: boolean
  /** The columns to fit in, 120 by default. A replay command is broken into lines only if this is given. */
  readonly width?: number
  /** The command that replays a verdict's counterexample. */
  readonly replayCommand?: (verdict: Verdict) => string | undefined
}

const [DEFAULT_WIDTH, MIN_WIDTH] = [120, 40]

export const columnsOf = ({ width = DEFAULT_WIDTH }: TextOptions): number => Math.max(MIN_WIDTH, width)

export const colorsOf = ({ color = false }: TextOptions): Colors => picocolors.createColors(color)

/** Users' text stays on its line, and cannot steer the terminal. */
export const plain = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  )

/** Pads every column but the last to its widest cell. */
export const table = (rows: ReadonlyArray<ReadonlyArray<string>>): Array<Array<string>> => {
  const widths: Array<number> = []
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, widthOf(cell))
  return rows.map((row) => row.map((cell, i) => (i === row.length - 1 ? cell : padded(cell, widths[i]))))
}
