// Lets a replay leave unwatched each stretch that a fold is going to forget. Only that fold ends a stretch, so a replay
// in which it does not come is still skipping at its end, and is not used.

import type { Forgotten, Place } from "./path.ts"

export class Skipping {
  /** The stretch that the replay is in. */
  stretch: Forgotten | undefined
  /** The stretches still ahead, the next one last. */
  private readonly ahead: Array<Forgotten> = []

  /** A task starts at `start`, and is replayed to `goal`. */
  constructor(start: Place, goal: Place | undefined) {
    for (let each = goal?.forgotten; each !== undefined && each.frame > start.path.length; each = each.earlier)
      this.ahead.push(each)
  }

  /** A frame has made a base. */
  based(frame: number, passed: number): void {
    const next = this.ahead.at(-1)
    if (this.stretch === undefined && next?.frame === frame && next.from === passed) this.stretch = this.ahead.pop()
  }

  /** Whether a frame's checkpoint goes unwatched. */
  skips(frame: number, passed: number): boolean {
    const { stretch } = this
    return stretch !== undefined && (stretch.frame !== frame || stretch.to !== passed)
  }

  folded(): void {
    this.stretch = undefined
  }
}
