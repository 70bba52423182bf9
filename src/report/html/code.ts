import { type Counterexample, functionAt, range, type Source, showJson } from "../../base/index.ts"
import { type Actor, keyOf, shortNameOf } from "../calls.ts"
import type { Playback } from "./frames.ts"
import { groupBy } from "./group-by.ts"
import { goesTo, litIn, tintOf } from "./hooks.ts"
import { nameOf } from "./labels.ts"
import { type Content, html, type Markup } from "./markup.ts"
import { overFrames, type Piece } from "./spans.ts"
import type { Standing } from "./standings.ts"

type Standings = ReadonlyArray<ReadonlyArray<Standing>>

export const shortPlace = ({ file, line }: Source): string => `${file.split("/").at(-1)}:${line}`

/** The tags of the tasks that wait at each line, by its file and number. */
const waitingTags = (standings: Standings): Map<string, Content> => {
  const visits = standings.flatMap((all, frame) =>
    all.flatMap((actor) => (actor.place && !actor.hasMoved ? [{ frame, actor, ...actor.place }] : [])),
  )
  const tag = (actor: Actor, frames: Array<number>): Markup =>
    html`<b class="waits" ${tintOf(actor.process)} ${litIn(frames)}>◂ ${shortNameOf(actor)} is next here</b>`
  return new Map(
    groupBy(visits, ({ file, line }) => `${file}:${line}`).map(([place, here]) => [
      place,
      groupBy(here, ({ actor }) => keyOf(actor)).map(([, own]) =>
        tag(
          own[0].actor,
          own.map(({ frame }) => frame),
        ),
      ),
    ]),
  )
}

/** The function that takes the current step. Where a report does not have its text, the lines that took steps. */
export const drawCode = ({ frames }: Playback, { functions }: Counterexample, standings: Standings): Content => {
  const located = frames.flatMap(({ index, number, step }) => {
    const place = step.process === undefined ? undefined : standings[index].find(({ hasMoved }) => hasMoved)?.place
    return place ? [{ index, number, ...place, listing: functionAt(place, functions) }] : []
  })
  const tags = waitingTags(standings)
  // A step that has no line leaves the function of the step before it in view.
  const until = new Map(located.map(({ index }, i) => [index, located[i + 1]?.index ?? frames.length + 1]))
  const framesFrom = (index: number, from = index) => range((until.get(index) ?? 0) - from).map((i) => from + i)
  return groupBy(located, ({ file, listing }) => listing ?? file).map(([, visits]) => {
    const [{ file, listing }] = visits
    const steps = new Map(groupBy(visits, ({ line }) => line))
    const indent = Math.min(...(listing?.lines ?? []).filter((text) => text.trim()).map((text) => text.search(/\S/)))
    const lines =
      listing?.lines.map((text, i) => [listing.line + i, text.slice(indent)] as const) ??
      [...steps].map(([line, [{ text }]]) => [line, text] as const).sort(([a], [b]) => a - b)
    const rows = lines.map(([line, text]) => {
      const here = steps.get(line)
      const hooks = here && html`${litIn(here.map(({ index }) => index))} ${goesTo(here[0].number)}`
      return html`<div class="line" ${hooks}><span>${line}</span><code>${text}</code>${tags.get(`${file}:${line}`)}</div>`
    })
    return html`<div class="source" ${litIn(visits.flatMap(({ index }) => framesFrom(index, index === located[0].index ? 0 : index)))}>
      <div class="file">${file}</div><div class="scrolls">${rows}</div>
    </div>`
  })
}

const drawStanding = (standing: Standing): Piece => {
  const { process, task = 0, hasMoved, place, action, call, locals, before } = standing
  const variables = Object.entries(locals).map(([name, value]) => {
    const old = before && Object.hasOwn(before, name) ? showJson(before[name]) : undefined
    const isNew = before !== undefined && old !== showJson(value)
    return html`<li class="${isNew && "changed"}">
      <code>${name} = ${showJson(value)}</code>${isNew && old && html` <code class="was">was ${old}</code>`}
    </li>`
  })
  const body = html`<b ${tintOf(process)}>${nameOf(standing)}</b>
    ${call && html` <code>${call.name}(${call.input !== null && showJson(call.input)})</code>`}
    ${action && html`<p>${action}</p>`}
    ${place && !action && html`<p title="${place.text}">${hasMoved ? "took" : "next:"} ${shortPlace(place)}</p>`}<ul>${variables}</ul>`
  const order = html`style="order:${1000 * (process ?? 0) + task}"`
  return [body.text, (shown) => html`<div class="task-now${hasMoved && " moved"}" ${order} ${shown}>${body}</div>`]
}

/** Each task's call, line and variables. */
export const drawVariables = (standings: Standings): Content =>
  standings.some((all) => all.some(({ locals }) => Object.keys(locals).length > 0)) &&
  html`<div class="variables scrolls">${overFrames(standings.length - 1, (frame) => standings[frame].map(drawStanding))}</div>`
