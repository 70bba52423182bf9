import { actionOf, type Step } from "../../formats/index.ts"
import { showJson } from "../../values/index.ts"
import { colorsOf, plain, type TextOptions } from "./style.ts"

const MIN_COLUMN = 12
const GUTTER = 3
const DEFAULT_WIDTH = 160
const MAX_CODE = 60

export interface Listing {
  readonly steps: ReadonlyArray<Step>
  readonly cycle?: ReadonlyArray<Step>
  /** The number, from 1, of a step to point at, and what to say of it. */
  readonly mark?: { readonly step: number; readonly note: string }
}

const whoOf = ({ process, task }: Step): string => (process === undefined ? "" : `p${process}${task ? `.${task}` : ""}`)

export const callText = (name: string, input: Step["value"]): string =>
  `${name}(${(input ?? null) === null ? "" : showJson(input)})`

/** `isOpen` is whether the process itself was in an operation before the step. */
const cellOf = (step: Step, isOpen: boolean): string => {
  const own = step.task === undefined && step.kind !== "crash"
  const bracket =
    !own || !(step.call || step.return) ? (isOpen ? "│" : " ") : !step.return ? "┌" : step.call ? "[" : "└"
  const output = step.return && ` ⇒ ${showJson(step.return.output)}`
  const result =
    (step.result ?? null) === null || showJson(step.result) === showJson(step.return?.output)
      ? ""
      : `; returns ${showJson(step.result)}`
  const call = step.call ? `${callText(step.call.name, step.call.input)}: ` : ""
  return plain(
    `${bracket} ${step.task ? `${step.object === undefined ? `task ${step.task}` : `at ${step.object}`}: ` : ""}${call}${actionOf(step)}${output ?? ""}${result}`,
  )
}

/** One row for each step, and one column for each process that takes one. A long step runs on over later columns. */
export const stepLines = ({ steps, cycle = [], mark }: Listing, options: TextOptions): Array<string> => {
  const colors = colorsOf(options)
  const palette = [colors.cyan, colors.magenta, colors.yellow, colors.green, colors.blue]
  const all = [...steps, ...cycle]
  const columns = [...new Set(all.flatMap(({ process }) => process ?? []))].sort((a, b) => a - b)
  const open = new Set<number | undefined>()
  const rows = all.map((step) => {
    const row = {
      step,
      column: Math.max(0, columns.indexOf(step.process ?? -1)),
      cell: cellOf(step, open.has(step.process)),
      open: new Set(open),
    }
    if (step.call && !step.task) open.add(step.process)
    if ((step.return && !step.task) || step.kind === "crash") open.delete(step.process)
    return row
  })

  const widest = (sizes: ReadonlyArray<number>) => sizes.reduce((most, size) => Math.max(most, size), 0)
  const limit = Math.max(
    MIN_COLUMN,
    Math.floor((0.55 * (options.width ?? DEFAULT_WIDTH)) / Math.max(1, columns.length)),
  )
  const widths = columns.map((_, column) =>
    Math.min(
      limit,
      Math.max(MIN_COLUMN, GUTTER + widest(rows.map((row) => (row.column === column ? row.cell.length : 0)))),
    ),
  )
  const startOf = (column: number) => widths.slice(0, column).reduce((sum, width) => sum + width, 0)
  const [numberWidth, whoWidth] = [String(all.length).length, widest(all.map((step) => whoOf(step).length))]
  const margin = (index: string, who: string) => `  ${index.padStart(numberWidth)}  ${who.padEnd(whoWidth)}  `

  const lines = rows.map(({ step, column, cell, open }, i) => {
    const bars = columns.map((process, at) => (open.has(process) ? "│" : "").padEnd(widths[at])).join("")
    const paint = step.kind === "crash" || step.kind === "silence" ? colors.red : palette[column % palette.length]
    const body =
      colors.dim(bars.slice(0, startOf(column))) + paint(cell) + colors.dim(bars.slice(startOf(column) + cell.length))
    const { source } = step
    const code = source && (source.text.length > MAX_CODE ? `${source.text.slice(0, MAX_CODE - 1)}…` : source.text)
    const where = source ? colors.dim(plain(`  ${source.file.split("/").at(-1)}:${source.line}  ${code}`)) : ""
    const note = mark?.step === i + 1 ? colors.red(`  ◀ ${mark.note}`) : ""
    const logs = (step.logs ?? []).flatMap((text) => text.split("\n"))
    return [
      `${margin(String(i + 1), whoOf(step))}${body}${note}${where}`.trimEnd(),
      ...logs.map((text) => margin("", "") + colors.dim(`${bars.slice(0, startOf(column))}  » ${plain(text)}`)),
    ].join("\n")
  })
  if (cycle.length > 0) {
    lines.splice(steps.length, 0, colors.bold(`${margin("", "")}↻ from here on, the steps repeat for ever`))
    lines.push(colors.bold(`${margin("", "")}↻ back to step ${steps.length + 1}`))
  }
  const heading = columns.map((process, at) => `  process ${process}`.padEnd(widths[at])).join("")
  return [colors.bold(`${margin("", "")}${heading}`.trimEnd()), ...lines]
}
