import type { Counterexample, Report, Verdict } from "../../formats/index.ts"
import { showJson } from "../../values/index.ts"
import { plural } from "../../wording/index.ts"
import { callText, stepLines } from "./steps.ts"
import { colorsOf, plain, type TextOptions, table } from "./style.ts"

const MAX_CALLS = 40

/** A long history is shown around the call that went wrong, or else from its end. */
const historyLines = (
  { history = [], unexplained, steps }: Counterexample,
  note: string,
  options: TextOptions,
): Array<string> => {
  const first = Math.max(0, Math.min((unexplained ?? history.length) - MAX_CALLS + 5, history.length - MAX_CALLS))
  const shown = history.slice(first, first + MAX_CALLS)
  const unit = steps.length > 0 ? "steps" : "ticks"
  const rows = table(
    shown.map(({ process, task, name, input, start, end, output }) => [
      `p${process}${task ? `.${task}` : ""}`,
      `${unit} ${start}–${end ?? ""}`,
      plain(`${callText(name, input)} ${end === undefined ? "has not returned" : `⇒ ${showJson(output)}`}`),
    ]),
  )
  const part =
    shown.length < history.length
      ? ` (calls ${first + 1} to ${first + shown.length} of ${history.length}; --json has all)`
      : ""
  const marked = (row: string, i: number) =>
    first + i === unexplained ? colorsOf(options).red(`${row}  ◀ ${note}`) : row
  return [`  history${part}:`, ...rows.map((row, i) => marked(`    ${row.join("  ")}`, i))]
}

export const counterexampleLines = (verdict: Verdict, report: Report, options: TextOptions): Array<string> => {
  const { counterexample, name } = verdict
  if (counterexample === undefined) return []
  const { steps, cycle = [], condition, results, observed = {}, history, unexplained, starved } = counterexample
  const call = unexplained === undefined ? undefined : history?.[unexplained]
  const note = name === "linearizable" ? "this cannot be explained" : "this is rejected"
  const mark = call && { step: call.end ?? call.start, note }
  const size = plural(steps.length, "step") + (cycle.length > 0 ? `, then a cycle of ${cycle.length}` : "")
  const values = Object.entries(observed).map(([register, value]) => `${register} = ${showJson(value)}`)
  const command = options.replayCommand?.(verdict)
  const facts = [
    condition && `inputs: ${condition}`,
    results.some((result) => result !== null) && `results: ${showJson(results)}`,
    values.length > 0 && `the property saw: ${values.join(", ")}`,
    starved && `never finishes: ${starved.map((process) => `process ${process}`).join(", ")}`,
  ]
  return [
    "",
    colorsOf(options).bold(plain(`${name}: ${report.interpreter === "threads" ? "a round on threads" : size}`)),
    ...(steps.length + cycle.length > 0 ? stepLines({ steps, cycle, mark }, options) : []),
    ...(call !== undefined || ((steps.length + cycle.length === 0 || name === "no-exception") && history?.length)
      ? historyLines(counterexample, note, options)
      : []),
    ...facts.flatMap((fact) => (fact ? `  ${plain(fact)}` : [])),
    ...(command === undefined ? [] : [`  replay: ${plain(command)}`]),
  ]
}
