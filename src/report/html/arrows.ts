import { keyOf } from "../calls.ts"
import type { Frame, Playback } from "./frames.ts"
import { litIn, tintOf } from "./hooks.ts"
import type { Layout } from "./layout.ts"
import { html, type Markup } from "./markup.ts"

type Point = readonly [x: number, y: number]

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

const towards = ([x, y]: Point, [toX, toY]: Point, distance: number, turn = 0): Point => {
  const angle = Math.atan2(toY - y, toX - x) + turn
  return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)]
}

/** Within a lane, a hop over the steps in between. Across lanes, a curve round the caption of the upper end. */
const bendOf = ([fromX, fromY]: Point, [toX, toY]: Point): Point => {
  if (fromY === toY) return [(fromX + toX) / 2, fromY - 24]
  const reach = Math.sign(toX - fromX) * Math.min(Math.abs(toX - fromX) + 16, 70)
  return fromY < toY ? [fromX + reach, fromY + 8] : [toX - reach, toY + 8]
}

const pathOf = (from: Point, to: Point): string => {
  const bend = bendOf(from, to)
  const tip = towards(to, bend, MARKER_RADIUS)
  const [start, middle, end, left, right] = [
    towards(from, bend, MARKER_RADIUS),
    bend,
    tip,
    towards(tip, bend, 8, 0.45),
    towards(tip, bend, 8, -0.45),
  ].map((point) => point.map((coordinate) => coordinate.toFixed(1)).join(" "))
  return `M${start}Q${middle} ${end}M${left}L${end}L${right}`
}

export const drawArrows = (playback: Playback, { columns, lanes, width, height }: Layout): Markup => {
  const pointOf = ({ number, step }: Frame): Point => [columns.get(number) ?? 0, lanes.get(keyOf(step))?.y ?? 0]
  const arrows = arrowsOf(playback)
  const crowded = arrows.filter(({ standing }) => standing).length > CROWD
  const paths = arrows.map(({ write, read, standing, frames }) => {
    const kind = standing ? "standing" : write.number > read.number ? "round" : ""
    const path = pathOf(pointOf(write), pointOf(read))
    return html`<path class="arrow ${kind}" d="${path}" ${tintOf(write.step.process)} ${litIn(frames)}/>`
  })
  return html`<svg class="arrows${crowded && " crowded"}" width="${width}" height="${height}">${paths}</svg>`
}
