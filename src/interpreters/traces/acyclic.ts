import { Outcomes } from "../shared/outcomes.ts"
import { Budget, finish } from "../shared/work.ts"
import { Machine } from "../symbolic/product/machine.ts"
import { Components } from "../symbolic/progress/components.ts"
import { Graph } from "../symbolic/progress/graph.ts"
import { Inspector } from "../symbolic/search/inspector.ts"
import { Search } from "../symbolic/search/search.ts"
import type { Unfolding } from "../symbolic/unfolding/unfolding.ts"

const MAX_STATES = 100_000

/**
 * Whether every execution is known to be finite, although a task may come back to a position, as in a retry loop.
 * A search stops when the processes have returned, so it cannot tell this of background tasks.
 */
export const isAcyclic = (unfolding: Unfolding): boolean => {
  const machine = new Machine(unfolding)
  const graph = new Graph()
  const search = new Search({ machine, graph, inspector: new Inspector(machine, [], new Outcomes()) }, new Budget())
  while (search.advance(1024)) if (search.store.size > MAX_STATES) return false
  const every = new Uint8Array(machine.compiler.transitions.length).fill(1)
  return (
    machine.tasks.length === machine.processCount &&
    finish(new Components(graph).cyclic(undefined, every, every)).length === 0
  )
}
