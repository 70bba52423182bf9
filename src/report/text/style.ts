import picocolors from "picocolors"
import type { Verdict } from "../../formats/index.ts"

export type Colors = ReturnType<typeof picocolors.createColors>

export interface TextOptions {
  readonly color?: boolean
  /** The width of the terminal. Lines are never cut, but columns are narrowed to suit it. */
  readonly width?: number
  /** The command that replays a verdict's counterexample. */
  readonly replayCommand?: (verdict: Verdict) => string | undefined
}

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
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length)
  return rows.map((row) => row.map((cell, i) => (i === row.length - 1 ? cell : cell.padEnd(widths[i]))))
}
