import type { Node } from "@babel/types"
import { newMagicString } from "./toolkit.ts"

interface Insertion {
  readonly at: number
  readonly text: string
  /** Orders the insertions at one place, so that brackets nest. */
  readonly order: readonly [closesFirst: number, extent: number, layer: number]
}

/** Of several wrappers round one node, the one of the lowest layer is outermost. */
export const Layers = {
  prologue: 0,
  statement: 1,
  checkpoint: 2,
  count: 3,
  value: 4,
  building: 5,
  closure: 6,
  operator: 7,
} as const
type WrapperLayer = (typeof Layers)[keyof typeof Layers]

export const startOf = (node: Node): number => node.start as number
export const endOf = (node: Node): number => node.end as number
export const isWithin = (inner: Node, outer: Node): boolean =>
  startOf(inner) >= startOf(outer) && endOf(inner) <= endOf(outer)

export interface Rewritten {
  readonly code: string
  /** A source map, as JSON. Lines never move, so only columns need it. */
  readonly map: (file: string) => string
}

/** Text to add to a source. Only the signs between operands are ever replaced, and every line stays where it is. */
export class Edits {
  private readonly insertions: Array<Insertion> = []
  private readonly replacements: Array<readonly [start: number, end: number, text: string]> = []

  around(start: number, end: number, open: string, close: string, layer: WrapperLayer): void {
    if (start === end) this.insertions.push({ at: start, text: open + close, order: [1, -end, layer] })
    else {
      this.insertions.push({ at: start, text: open, order: [1, -end, layer] })
      this.insertions.push({ at: end, text: close, order: [0, -start, -layer] })
    }
  }

  wrap(node: Node, open: string, close: string, layer: WrapperLayer): void {
    this.around(startOf(node), endOf(node), open, close, layer)
  }

  /** Nothing else may be inserted inside the range. */
  replace(start: number, end: number, text: string): void {
    if (start < end) this.replacements.push([start, end, text])
  }

  applyTo(source: string): Rewritten {
    const text = newMagicString(source)
    for (const [start, end, added] of this.replacements)
      text.update(start, end, added + source.slice(start, end).replace(/[^\r\n\u2028\u2029]/g, ""))
    const sorted = this.insertions.toSorted(
      (a, b) => a.at - b.at || a.order[0] - b.order[0] || a.order[1] - b.order[1] || a.order[2] - b.order[2],
    )
    for (const { at, text: added } of sorted) if (added !== "") text.appendLeft(at, added)
    return {
      code: text.toString(),
      map: (file) => text.generateMap({ source: file, hires: "boundary", includeContent: true }).toString(),
    }
  }
}
