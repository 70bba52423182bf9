// Whether the graph of a search with symmetry leaves room for a violation. Every infinite execution is a path in it,
// and ends in one component. If there is none in which a call goes on without returning, but for those that leave more
// processes idle than may crash, the condition holds. Any other may be ruled out by fairness, detectors or coins, which
// takes the graph without symmetry to decide.

import { crashBudget, isSystemWide } from "../../deterministic/index.ts"
import type { ClaimOf, Work } from "../../shared/index.ts"
import { newState, type State } from "../product/index.ts"
import type { Search } from "../search/index.ts"
import type { Shape } from "../unfolding/index.ts"
import type { Components, Filter } from "./components.ts"
import { faultsOf, neededOf, starving, usableOf } from "./fair-cycle.ts"
import { representatives, type TrackedGraph, trackedGraphOf, wholeGraph } from "./tracked-graph.ts"

/**
 * How many processes, at least, neither move nor have returned in a component: those at a shape that none of its edges
 * leaves. A client between calls is not counted, since its edges leave from where its calls begin.
 */
const idleIn = (
  { machine, store }: Search,
  { components, copies }: TrackedGraph,
  states: Int32Array,
  filter: Filter,
  state: State,
): number => {
  const { transitions } = machine.compiler
  const left = new Set<Shape>()
  components.forEachEdge(states, components.mark(states), filter, (label) =>
    left.add(transitions[label % transitions.length].from.shape),
  )
  store.load(Math.floor(states[0] / copies), state)
  return machine.tasks.filter(({ index, table, slot }) => {
    const shape = table.locals[state[slot]]?.shape as Shape
    return index === 0 && shape.status !== "done" && shape.request.kind !== "pick" && !left.has(shape)
  }).length
}

export function* mayStarve(search: Search, whole: Components, claim: ClaimOf<"progress">): Work<boolean> {
  const { condition } = claim
  const [{ machine }, state] = [search, newState()]
  const { processCount, unfolding } = machine
  const maxCrashes = crashBudget(condition, processCount, unfolding.instance.crashes)
  for (const starver of isSystemWide(condition) ? [undefined] : representatives(machine)) {
    const tracked = starver === undefined ? wholeGraph(machine, whole) : yield* trackedGraphOf(machine, whole, starver)
    const [goal, faults] = [starving(starver, claim, unfolding.instance), faultsOf(condition, starver, processCount)]
    const filter = usableOf(tracked.transitions, goal, faults)
    const cyclic = yield* tracked.components.cyclic(undefined, filter, neededOf(tracked.transitions, goal))
    if (cyclic.some((states) => idleIn(search, tracked, states, filter, state) <= maxCrashes)) return true
  }
  return false
}
