import { newReference, type Opaque, type Random, type Sort } from "../../base/index.ts"
import { type HeapType, heapOf } from "../../dsl/index.ts"

interface Nodes {
  count: number
  /** The nodes that may be reused, the one freed last first. */
  readonly freed: Array<Opaque>
}

/**
 * The nodes and items of one execution, numbered from 1 as they are made. The choice of an `alloc` is 0 for a new node,
 * and otherwise counts back among the freed ones, so that the moves of a cycle mean the same in every lap.
 */
export class References {
  private readonly sorts = new Map<string, Nodes>()

  choicesOf(heap: HeapType): number {
    return 1 + this.of(heap).freed.length
  }

  /** A choice for a sampled run. It is the latest freed nodes that others may still point to. */
  pick(heap: HeapType, random: Random): number {
    return random.below(Math.min(this.choicesOf(heap), 3))
  }

  make(sort: Sort, choice = 0): Opaque {
    const nodes = this.of(sort)
    return choice === 0 ? newReference(sort, ++nodes.count) : nodes.freed.splice(choice - 1, 1)[0]
  }

  free(node: Opaque): void {
    this.of(heapOf(node)).freed.unshift(node)
  }

  private of({ key }: Sort): Nodes {
    const nodes = this.sorts.get(key) ?? { count: 0, freed: [] }
    this.sorts.set(key, nodes)
    return nodes
  }
}
