import { keyOf } from "../calls.ts"
import type { Playback } from "./frames.ts"
import { goesTo, tintOf } from "./hooks.ts"
import { nameOf, showCall } from "./labels.ts"
import type { Bar, Lane, Layout } from "./layout.ts"
import { type Content, html, type Markup } from "./markup.ts"
import { classOf } from "./timeline.ts"

/** In pixels. Most of a narrower timeline is in view anyway. */
const NEEDS_OVERVIEW = 1200

/** The whole of a long execution at the page's width: its calls, crashes and cycle, and the current step. */
export const drawOverview = ({ lanes, bars, width }: Layout, { firstLap, prefix, cycle }: Playback): Content => {
  if (width < NEEDS_OVERVIEW || bars.length === 0) return false
  const last = firstLap.length
  const percent = (steps: number): string => `${((100 * steps) / last).toFixed(2)}%`
  const over = (from: number, to: number): Markup =>
    html`style="left:${percent(from - 1)};width:${percent(to - from + 1)}"`

  const drawCall = ({ call }: Bar, { crash }: Lane): Markup => {
    const hooks = html`${over(call.start, call.end ?? crash ?? last)} ${goesTo(call.end ?? call.start)}`
    return html`<div class="span ${classOf(call)}" title="${showCall(call)}" ${hooks}>${showCall(call)}</div>`
  }
  const rows = [...lanes.values()].flatMap((lane) => {
    const own = bars.filter(({ call }) => keyOf(call) === keyOf(lane))
    if (own.length === 0) return []
    return html`<div class="row" ${tintOf(lane.process)}>
      <b>${nameOf({ process: lane.process })}</b>
      ${lane.crash && html`<div class="dead" ${over(lane.crash, last)}></div>`}
      ${own.map((bar) => drawCall(bar, lane))}
    </div>`
  })
  return html`<div class="overview"><div>
    ${cycle > 0 && html`<div class="lap" ${over(prefix + 1, last)}></div>`}${rows}<div class="cursor"></div>
  </div></div>`
}
