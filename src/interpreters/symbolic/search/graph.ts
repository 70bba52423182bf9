// The edges of a search, grouped by source. The edges of state s are `starts[s]` up to `starts[s + 1]`.

import { IntList } from "./int-list.ts"
import { Shuffles } from "./shuffles.ts"

export class Graph {
  readonly starts = new IntList()
  readonly targets = new IntList()
  /** The id of each edge's transition. */
  readonly labels = new IntList()

  /** It stays empty unless the search uses symmetry. */
  readonly shuffles = new Shuffles()

  constructor() {
    this.starts.push(0)
  }

  /** The number of states whose edges are all here. */
  get expanded(): number {
    return this.starts.length - 1
  }

  closeState(): void {
    this.starts.push(this.labels.length)
  }
}
