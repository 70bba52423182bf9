import { type Counterexample, showJson } from "../../base/index.ts"
import type { Call } from "../calls.ts"
import { linkTo, tintOf } from "./hooks.ts"
import { nameOf, showCall, UNEXPLAINED } from "./labels.ts"
import { type Content, cells, html, type Markup, table } from "./markup.ts"

const MOST_ABAS = 8

const fact = (name: string, items: ReadonlyArray<Content>): Content =>
  items.length > 0 && html`<div><dt>${name}</dt>${items.map((item) => html`<dd>${item}</dd>`)}</div>`

const who = (process: number): Markup => html`<b ${tintOf(process)}>${nameOf({ process })}</b>`

/** What the verdict rests on, apart from the steps. */
export const drawFacts = (
  { steps, results, observed = {}, starved = [], condition }: Counterexample,
  abas: ReadonlyMap<number, string>,
): Markup => {
  const crashes = steps.flatMap(({ kind, process }, index) =>
    kind === "crash" && process !== undefined ? [html`${who(process)} at ${linkTo(index + 1)}`] : [],
  )
  const silences = steps.flatMap(({ kind, register }, index) =>
    kind === "silence" ? [html`<code>${register}</code> from ${linkTo(index + 1)}`] : [],
  )
  // `null` stands both for a process that returned nothing and for one that has not returned.
  const returned = results.flatMap((result, process) =>
    result === null ? [] : [html`${who(process)}: <code>${showJson(result)}</code>`],
  )
  const seen = Object.entries(observed).map(([register, value]) => html`<code>${register} = ${showJson(value)}</code>`)
  return html`<dl class="facts">
    ${fact("Inputs", condition ? [html`<code>${condition}</code>`] : [])}
    ${fact("Returned", returned)}
    ${fact("The property saw", seen)}
    ${fact("A register changed and changed back (ABA) before", [...abas.keys()].slice(-MOST_ABAS).map(linkTo))}
    ${fact("Starved", starved.map(who))}
    ${fact("Crashed", crashes)}
    ${fact("Silent", silences)}
  </dl>`
}

/** The calls with their values in full, which a bar may have to cut. */
export const drawCalls = (calls: ReadonlyArray<Call>, stepped: boolean): Content => {
  const time = (at: number): Content => (stepped ? linkTo(at) : `tick ${at}`)
  const rows = calls.map(
    (call) =>
      html`<tr>${cells(
        html`<b ${tintOf(call.process)}>${nameOf(call)}</b>`,
        html`<code>${showCall(call)}</code>${call.unexplained && html` <span class="flag">${UNEXPLAINED}</span>`}`,
        time(call.start),
        call.end === undefined ? "pending" : time(call.end),
      )}</tr>`,
  )
  return (
    calls.length > 0 &&
    html`<details class="card" ${!stepped && "open"}>
      <summary>Calls (${calls.length})</summary>${table("calls", ["By", "Call", "Starts", "Returns"], rows)}
    </details>`
  )
}
