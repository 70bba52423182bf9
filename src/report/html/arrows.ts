import { keyOf } from "../calls.ts"
import type { Frame, Playback } from "./frames.ts"
import { litIn, tintOf } from "./hooks.ts"
import type { Layout } from "./layout.ts"
import { html, type Markup } from "./markup.ts"

export interface Arrow {
  readonly write: Frame
  readonly read: Frame
  /** Whether it shows at every step, or only at its two ends. */
  readonly standing: boolean
  readonly frames: Array<number>
}

/** A longer arrow never has both ends in view, so it would only cross other things. */
const LONGEST_STANDING = 24
/** With more standing arrows than this, they fade so that those of the current step stand out. */
const CROWD = 30
const MARKER_RADIUS = 12

/**
 * An arrow for each write that a read saw. Drawn all at once they would bury a spin loop, so the standing ones are just
 * those that carry news: the first time that a process sees a given write of another.
 */
export const arrowsOf = ({ frames }: Playback): Array<Arrow> => {
  const arrows = new Map<string, Arrow>()
  const known = new Set<string>()
  for (const read of frames) {
    for (const write of read.saw) {
      const news = `${write.number} ${read.step.process}`
      const standing =
        read.index === read.number &&
        write.step.process !== read.step.process &&
        read.number - write.number <= LONGEST_STANDING &&
        !known.has(news)
      known.add(news)
      const ends = `${write.number} ${read.number}`
      const arrow = arrows.get(ends) ?? { write, read, standing, frames: [] }
      arrow.frames.push(write.index, read.index)
      arrows.set(ends, arrow)
    }
  }
  return [...arrows.values()].filter(({ write, read }) => write.number !== read.number)
}

/** An arrow runs above the markers of its writer's lane, and changes lanes in the corridor before its reader. */
const pathOf = ({ write, read }: Arrow, { columns, lanes, corridors }: Layout): string => {
  const [fromX, toX] = [write, read].map(({ number }) => columns.get(number) ?? 0)
  const [fromY, toY] = [write, read].map(({ step }) => lanes.get(keyOf(step))?.y ?? 0)
  const start = `M${fromX} ${fromY - MARKER_RADIUS}V${fromY - 17 - 2 * (write.number % 3)}`
  return fromY === toY
    ? `${start}H${toX}V${toY - MARKER_RADIUS}m-3 -4l3 4l3 -4`
    : `${start}H${corridors.get(read.number)}V${toY}H${toX - MARKER_RADIUS}m-6 -4l6 4l-6 4`
}

export const drawArrows = (playback: Playback, layout: Layout): Markup => {
  const { width, height } = layout
  const arrows = arrowsOf(playback)
  const crowded = arrows.filter(({ standing }) => standing).length > CROWD
  const paths = arrows.map((arrow) => {
    const { write, read, standing, frames } = arrow
    const kind = standing ? "standing" : write.number > read.number ? "round" : ""
    const path = pathOf(arrow, layout)
    return html`<path class="arrow ${kind}" d="${path}" ${tintOf(write.step.process)} ${litIn(frames)}/>`
  })
  return html`<svg class="arrows${crowded && " crowded"}" width="${width}" height="${height}">${paths}</svg>`
}
