import type { Entry } from "../../kernel/index.ts"
import { mix } from "../../math/index.ts"
import type { Folding } from "../../tasks/index.ts"
import { keyOf, type Opaque } from "../../values/index.ts"
import type { Shape } from "./shape.ts"

/** A node of the trie of everything a task has had to remember. Equal sequences of facts are one object. */
export class Path {
  readonly length: number
  /** Set where the path ends in a task's whole position. */
  shape: Shape | undefined
  private firstKey = ""
  private first: Path | undefined
  private others: Map<string, Path> | undefined

  constructor(length = 0) {
    this.length = length
  }

  extend(key: string): Path {
    if (this.first === undefined) {
      this.firstKey = key
      this.first = new Path(this.length + 1)
    }
    if (key === this.firstKey) return this.first
    this.others ??= new Map()
    let next = this.others.get(key)
    if (next === undefined) {
      next = new Path(this.length + 1)
      this.others.set(key, next)
    }
    return next
  }
}

/** Facts are keyed with holes for stamps. `stamps` fills the holes, in order. */
export interface Place {
  readonly path: Path
  readonly stamps: ReadonlyArray<Opaque>
  /** A hash of the loops and operations entered on the way. It tells one loop of the source from another. */
  readonly loops: number
}

/**
 * What a running task's future depends on: each answer it has had, except that a loop's turn or exit replaces all
 * that came since the loop was entered with the loop's state or result.
 */
export class Position implements Folding {
  place: Place

  constructor(place: Place) {
    this.place = place
  }

  enter(code?: unknown): Entry {
    const { path, stamps, loops } = this.place
    this.place = { path: path.extend("("), stamps, loops: mix(loops + 1 + String(code).length) }
    return this.place
  }

  fold(entry: Entry, at: "turn" | "exit", value: unknown): void {
    this.place = entry as Place
    this.add(at)
    this.note(value)
  }

  note(value: unknown): void {
    const found: Array<Opaque> = []
    const path = this.place.path.extend(keyOf(value, found))
    const { stamps, loops } = this.place
    this.place = { path, stamps: found.length === 0 ? stamps : [...stamps, ...found], loops }
  }

  /** Adds a fact that holds no stamp, by its key. */
  add(key: string): void {
    const { path, stamps, loops } = this.place
    this.place = { path: path.extend(key), stamps, loops }
  }
}
