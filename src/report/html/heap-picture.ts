import { range } from "../../base/index.ts"
import { widthOf } from "../text/index.ts"
import type { Box, Heap } from "./heap.ts"
import { tintOf } from "./hooks.ts"
import { clip } from "./labels.ts"
import { type Content, html, type Markup } from "./markup.ts"
import { overFrames, type Piece } from "./spans.ts"
import type { Standing } from "./standings.ts"

/** Past this many nodes, or nodes times frames, the fields are listed as registers. */
const [MAX_NODES, MAX_BOXES] = [100, 200_000]
const LONGEST_TEXT = 34
// In pixels.
const [CHARACTER, ROW, GAP, MARGIN, STEM, DEEPEST] = [7.25, 19, 38, 14, 16, 5]

export const isDrawable = ({ size }: Heap, frames: number): boolean =>
  size > 0 && size <= MAX_NODES && size * frames <= MAX_BOXES

const titleOf = ({ name, state }: Box): string => (state === "freed" ? `${name} ✗ freed` : name)

const most = (sizes: ReadonlyArray<number>): number => sizes.reduce((a, b) => Math.max(a, b), 0)

/**
 * The nodes stand in one row, under the registers and variables that refer to them. A link to a neighbour is straight,
 * and any other goes round below the row, so no arrow crosses a box.
 */
export const drawHeap = (
  heap: Heap,
  registers: ReadonlyArray<string>,
  standings: ReadonlyArray<ReadonlyArray<Standing>>,
): Content => {
  const frames = standings.map((tasks, frame) => heap.at(frame, registers, tasks))
  const all = frames.flat()
  const widths = range(heap.size).map(() => 0)
  for (const box of all) {
    const texts = [
      titleOf(box),
      ...box.fields.map(({ name, text }) => `${name} ${text}`),
      ...box.roots.map(({ name }) => name),
    ]
    const width = Math.ceil(Math.min(LONGEST_TEXT + 1, most(texts.map(widthOf))) * CHARACTER) + 18
    widths[box.place] = Math.max(widths[box.place], width)
  }
  const lefts = range(heap.size + 1).map((place) =>
    widths.slice(0, place).reduce((x, width) => x + width + GAP, MARGIN),
  )
  const top = most(all.map(({ roots }) => roots.length)) * (ROW + 2) + STEM + 2
  const rows = 1 + most(all.map(({ fields }) => fields.length))
  const bottom = top + rows * ROW

  const link = (from: number, row: number, to: number): string => {
    const [y, way] = [top + (row + 1.5) * ROW, to >= from ? 1 : -1]
    const sideOf = (place: number, side: number) => lefts[place] + (side > 0 ? widths[place] : 0)
    const start = `M${sideOf(from, way)} ${y}`
    if (to === from + way) return `${start}H${sideOf(to, -way)}m${-7 * way} -4l${7 * way} 4l${-7 * way} 4`
    const depth = bottom + 12 + 6 * Math.min(DEEPEST, Math.abs(to - from)) + 2 * (from % 3)
    const x = lefts[to] + widths[to] / 2 - way * (6 + 9 * Math.min(3, Math.abs(to - from)))
    return `${start}h${way * Math.max(4, 15 - 4 * row)}V${depth}H${x}V${bottom}m-4 7l4 -7l4 7`
  }
  const drawBox = (box: Box): Markup => {
    const [x, width] = [lefts[box.place], widths[box.place]]
    const text = (y: number, words: string) =>
      html`<text x="${x + 8}" y="${y + 14}">${clip(words, LONGEST_TEXT)}<title>${words}</title></text>`
    const band = (y: number, kind: string, height = ROW) =>
      html`<rect class="${kind}" x="${x}" y="${y}" width="${width}" height="${height}" rx="3"/>`
    const fields = box.fields.map(({ name, text: value, targets, isTouched }, row) => [
      isTouched && band(top + (row + 1) * ROW, "touched"),
      text(top + (row + 1) * ROW, `${name} ${value}`),
      targets.map((target) => html`<path class="pointer" d="${link(box.place, row, target)}"/>`),
    ])
    const roots = box.roots.map(({ name, process }, i) => {
      const y = top - STEM - ROW - i * (ROW + 2)
      return html`<g class="root" ${tintOf(process)}>${band(y, "chip")}${text(y, name)}</g>`
    })
    const stem = html`<path class="pointer" d="M${x + width / 2} ${top - STEM}v${STEM}m-4 -7l4 7l4 -7"/>`
    return html`${band(top, "head")}<g class="name">${text(top, titleOf(box))}</g>${fields}
      ${band(top, "frame", rows * ROW)}${roots}${roots.length > 0 && stem}`
  }
  const pieceOf = (box: Box): Piece => [
    JSON.stringify(box),
    (shown) => html`<g class="node ${box.state}" data-node="${box.name}" ${shown}>${drawBox(box)}</g>`,
  ]
  const [width, height] = [lefts[heap.size] - GAP + 20, bottom + 22 + 6 * DEEPEST]
  const fitting = html`viewBox="0 0 ${width} ${height}" style="min-width:${Math.round(0.75 * width)}px"`
  return html`<div class="scrolls"><svg class="heap" width="${width}" height="${height}" ${fitting}>
    ${overFrames(frames.length - 1, (frame) => frames[frame].map(pieceOf))}
  </svg></div>`
}
