export const count = (value: number): string => Math.round(value).toLocaleString("en")

export const seconds = (value: number): string => `${value.toFixed(value < 0.1 ? 3 : 2)} s`

export const megabytes = (bytes: number): string => `${count(bytes / 1e6)} MB`

export const paragraph = (text: string): void => console.log(`${text}\n`)

/** Each row maps the same headings to its cells. */
export const table = (rows: ReadonlyArray<Record<string, string>>): void => {
  const headings = Object.keys(rows[0])
  const widths = headings.map((heading) => Math.max(heading.length, ...rows.map((row) => row[heading].length)))
  const line = (cells: ReadonlyArray<string>): string =>
    `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`
  const rule = widths.map((width) => "-".repeat(width))
  paragraph([headings, rule, ...rows.map((row) => Object.values(row))].map(line).join("\n"))
}

const COMPARISONS = {
  "at most": (value: number, limit: number) => value <= limit,
  "at least": (value: number, limit: number) => value >= limit,
  under: (value: number, limit: number) => value < limit,
} as const

export type Target = readonly [what: string, value: number, comparison: keyof typeof COMPARISONS, limit: number]

export const targetLine = ([what, value, comparison, limit]: Target): string => {
  const verdict = COMPARISONS[comparison](value, limit) ? "met" : "**missed**"
  return `- ${verdict}: ${what} is ${value.toFixed(2)} (${comparison} ${limit})`
}
