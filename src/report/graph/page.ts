import type { StateGraph } from "../../base/index.ts"
import { html, Markup, pageOf } from "../html/index.ts"
import { censusOf, disagreementsOf } from "./census.ts"
import { renderDot } from "./dot.ts"

const STYLE = `
.picture { max-height: 80vh; margin-bottom: 12px; background: #fff; text-align: center; }
#whole:checked ~ .picture svg { max-width: 100%; max-height: calc(80vh - 30px); }
.swatch { width: 16px; height: 16px; border: 1px solid var(--soft); border-radius: 50%; }
.swatch.critical { border: 3px double var(--bad); border-radius: 4px; }
.swatch.end { border: 2px solid var(--bad); border-radius: 0; }
.edge:hover path { stroke-width: 3; }
pre { margin: 0; font: 13px/1.45 var(--mono); }
`

/** One page that works offline, with the graph as Graphviz lays it out, and `text` below it. */
export const renderGraphPage = async (graph: StateGraph, text: string): Promise<string> => {
  const { instance } = await import("@viz-js/viz")
  const svg = (await instance()).renderString(renderDot(graph), { format: "svg_inline" })
  const legend = [...censusOf(graph.states)].map(
    ([valency, { color }]) => html`<li><span class="swatch" style="background:${color}"></span>${valency}</li>`,
  )
  const body = html`<header><h1>${graph.scenario}</h1></header>
    <main>
      <ul class="legend">
        <li>The values that are or can still be returned:</li>${legend}<li><span class="swatch critical"></span>critical</li>
        ${disagreementsOf(graph).size > 0 && html`<li><span class="swatch end"></span>an end at which they disagree</li>`}
      </ul>
      <input type="checkbox" id="whole" checked><label for="whole"> Fit the picture to the window</label>
      <div class="picture card scrolls">${new Markup(svg.replace(/<!--[\s\S]*?-->\n?/g, ""))}</div>
      <pre class="card scrolls">${text}</pre>
    </main>`
  return pageOf(`${graph.scenario}: states`, body, STYLE)
}
