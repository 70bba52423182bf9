// A position as a sequence of facts. Paths and places are never changed, so a fold can go back to an earlier one.

import { mix, type Opaque } from "../../../base/index.ts"

/** A sequence of facts. Equal sequences that start from one root are one object, or have one hash. */
export interface Path {
  readonly length: number
  extend(fact: string): Path
}

/** A vertex of the trie of everything that a task has had to remember. */
export class Trie<End> implements Path {
  readonly length: number
  /** Set where the path is a task's whole position. */
  end: End | undefined
  private firstFact = ""
  /** The last character of that fact. Reading it makes V8 join the string's pieces, which take far more memory. */
  private firstEnd = 0
  private first: Trie<End> | undefined
  private others: Map<string, Trie<End>> | undefined

  constructor(length = 0) {
    this.length = length
  }

  extend(fact: string): Trie<End> {
    const end = fact.charCodeAt(fact.length - 1) | 0
    if (this.first === undefined) {
      this.firstFact = fact
      this.firstEnd = end
      this.first = new Trie(this.length + 1)
    }
    if (end === this.firstEnd && fact === this.firstFact) return this.first
    this.others ??= new Map()
    let next = this.others.get(fact)
    if (next === undefined) {
      next = new Trie(this.length + 1)
      this.others.set(fact, next)
    }
    return next
  }
}

/** A path that keeps nothing but a hash. It serves a probe, which may be wrong without making a verdict so. */
export class Hashed implements Path {
  readonly length: number
  readonly hash: number

  constructor(length = 0, hash = 0) {
    this.length = length
    this.hash = hash
  }

  extend(fact: string): Hashed {
    let { hash } = this
    for (let i = 0; i < fact.length; i++) hash = Math.imul(hash ^ fact.charCodeAt(i), 0x01000193)
    return new Hashed(this.length + 1, mix(hash))
  }
}

/** A stretch of a run that a fold has forgotten, and the stretches before it. */
export interface Forgotten {
  /** The frame that folded, by the length of the path at its entry. */
  readonly frame: number
  /** How many checkpoints it had passed at the base, and at the fold. */
  readonly from: number
  readonly to: number
  readonly earlier: Forgotten | undefined
}

/** Facts are keyed with holes for stamps, items and nodes. `holes` has those, in order. */
export interface Place {
  readonly path: Path
  readonly holes: ReadonlyArray<Opaque>
  /** A hash of the loops and operations entered on the way. It tells one loop of the source from another. */
  readonly loops: number
  /** What a replay of the way here need not watch. */
  readonly forgotten: Forgotten | undefined
}

export const rootOf = (path: Path): Place => ({ path, holes: [], loops: 0, forgotten: undefined })

export const extended = (
  { path, holes, loops, forgotten: earlier }: Place,
  fact: string,
  found: ReadonlyArray<Opaque> = [],
  loop = 0,
  forgotten = earlier,
): Place => ({
  path: path.extend(fact),
  holes: found.length === 0 ? holes : [...holes, ...found],
  loops: loop === 0 ? loops : mix(loops + loop),
  forgotten,
})
