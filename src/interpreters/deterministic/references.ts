import { newReference, type Opaque, type Random, type Sort } from "../../base/index.ts"
import { type HeapType, heapOf } from "../../dsl/index.ts"
import { reusedBy, withFreed, withReused } from "../shared/index.ts"

interface Nodes {
  count: number
  freed: ReadonlyArray<Opaque>
}

/** The nodes and items of one execution, numbered from 1 as they are made. */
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
    const reused = reusedBy(nodes.freed, choice)
    nodes.freed = withReused(nodes.freed, reused)
    return reused ?? newReference(sort, ++nodes.count)
  }

  free(node: Opaque): void {
    const nodes = this.of(heapOf(node))
    nodes.freed = withFreed(nodes.freed, node)
  }

  private of({ key }: Sort): Nodes {
    const nodes = this.sorts.get(key) ?? { count: 0, freed: [] }
    this.sorts.set(key, nodes)
    return nodes
  }
}
