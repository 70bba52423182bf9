import { shownIn } from "./hooks.ts"
import type { Content, Markup } from "./markup.ts"

/** An element that is still to be told when it shows. Two with the same key look the same. */
export type Piece = readonly [key: string, draw: (shown: Markup) => Markup]

/** Draws frames 0 to `last`, with each piece written once for each run of frames that has it. */
export const overFrames = (last: number, piecesAt: (frame: number) => ReadonlyArray<Piece>): Content => {
  const runs: Array<{ readonly draw: Piece[1]; readonly from: number; to: number }> = []
  const latest = new Map<string, (typeof runs)[number]>()
  for (let frame = 0; frame <= last; frame++) {
    for (const [key, draw] of piecesAt(frame)) {
      const run = latest.get(key)
      if (run !== undefined && run.to >= frame - 1) run.to = frame
      else latest.set(key, runs[runs.push({ draw, from: frame, to: frame }) - 1])
    }
  }
  return runs.map(({ draw, from, to }) => draw(shownIn(from, to)))
}
