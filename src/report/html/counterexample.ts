import { type Counterexample, type Report, showJson } from "../../base/index.ts"
import { abaNotes } from "../aba.ts"
import { type Call, callsOf } from "../calls.ts"
import { arrowsOf } from "./arrows.ts"
import { drawCalls, drawFacts } from "./evidence.ts"
import { type Playback, playbackOf } from "./frames.ts"
import { goesTo } from "./hooks.ts"
import { drawInspector } from "./inspector.ts"
import { layOut } from "./layout.ts"
import { type Content, html, type Markup } from "./markup.ts"
import { drawOverview } from "./overview.ts"
import { drawLegend, drawTimeline } from "./timeline.ts"

/** The page opens where things go wrong, which in a long execution is far from the start. */
const decisiveStep = ({ prefix, cycle, firstLap }: Playback, calls: ReadonlyArray<Call>): number =>
  cycle > 0
    ? (firstLap.slice(prefix).find(({ step }) => step.source)?.number ?? prefix + 1)
    : (calls.find((call) => call.unexplained)?.end ?? prefix)

const drawControls = (last: number): Markup =>
  html`<div class="controls">
    <button type="button" ${goesTo(0)} title="Home">Start</button>
    <button type="button" data-by="-1" title="Left arrow">← Back</button>
    <button type="button" data-by="1" title="Right arrow">Next →</button>
    <button type="button" ${goesTo(last)} title="End">End</button>
    <input type="range" min="0" max="${last}" aria-label="Step">
    <output></output>
  </div>`

/** A cycle may return to its first state only up to renaming, as when timestamps grow. */
const drifts = ({ memory, prefix, cycle }: Playback): boolean =>
  [...memory.values()].some((versions) => {
    const at = (frame: number): string => showJson(versions.findLast(({ from }) => from <= frame)?.value)
    return at(prefix) !== at(prefix + cycle)
  })

const note = (text: string): Markup => html`<p class="note">${text}</p>`

const ON_THREADS = "This happened on real threads, so it cannot be replayed step by step."
const BARS_ONLY = "Each bar is a call. Starts and returns are in clock order, but not to scale."
const AT_ONCE = "The property is already false in the initial state, before any step."
const DRIFT =
  "Later laps show the values of the first. In the real execution, stamps keep growing and new nodes are fresh."

export const drawCounterexample = (counterexample: Counterexample, { processes, interpreter }: Report): Content => {
  const playback = playbackOf(counterexample)
  const { firstLap, prefix, cycle } = playback
  const calls = callsOf(counterexample)
  const steps = firstLap.map(({ step }) => step)
  const layout = layOut({ processes, steps, calls, cycle, arrows: arrowsOf(playback) })
  const abas = abaNotes(steps)
  const timeline = drawTimeline(layout, playback, counterexample.starved ?? [])
  const facts = drawFacts(counterexample, abas)

  if (firstLap.length === 0) {
    const why = note(interpreter === "threads" ? ON_THREADS : AT_ONCE)
    return [facts, why, calls.length > 0 && [timeline, note(BARS_ONLY), drawCalls(calls, false)]]
  }
  const opening = decisiveStep(playback, calls)
  return html`${facts}<div class="player" data-prefix="${prefix}" data-cycle="${cycle}" data-step="${opening}">
    ${drawControls(firstLap.length)}${drawOverview(layout, playback)}${timeline}${drawLegend(playback)}
    ${drifts(playback) && note(DRIFT)}
    ${drawInspector(playback, counterexample, abas)}${drawCalls(calls, true)}
  </div>`
}
