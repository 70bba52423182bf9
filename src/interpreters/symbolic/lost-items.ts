// The capacity holds calls back while too many items count. If an item can go on counting when the object no longer has
// it, then calls are held back that the workload claims to cover, and nothing may be `verified`.

import { Outcomes, type Work } from "../shared/index.ts"
import { type Exploration, explore, type Plan } from "./explore.ts"
import { newState } from "./product/index.ts"
import { Components, everyEdge } from "./progress/index.ts"
import type { Graph } from "./search/index.ts"

const SHUT_OUT = "goes on counting against the capacity, and can shut calls out for good"
const LOSSY = `an item that the spec drops without returning it ${SHUT_OUT}. Raise capacity to the most that the object holds, or give a number of calls`
const UNKNOWN = `an item that is never returned ${SHUT_OUT}. Give a spec that shows where items go, or a number of calls`

/** Whether, until a process returns, there is always a way on to a state in which no item counts. */
function* alwaysDrains({ search: { machine, store, graph } }: Exploration): Work<boolean> {
  const { starts, targets } = graph as Graph
  const [state, drains] = [newState(), new Uint8Array(store.size)]
  let always = true
  // Each component comes after those that it leads to.
  yield* new Components(graph as Graph).split(undefined, everyEdge(machine), (open, from, to) => {
    const component = open.subarray(from, to)
    const canDrain = component.some((index) => {
      store.load(index, state)
      const onward = targets.items.subarray(starts.items[index], starts.items[index + 1])
      return machine.monitors.itemsInside(state) === 0 || onward.some((target) => drains[target] === 1)
    })
    for (const index of component) drains[index] = Number(canDrain)
    always &&= canDrain || machine.running(state) < machine.running(machine.initial)
  })
  return always
}

/** Why a complete search may have left out calls that are within the capacity, if it may have. */
export function* whyCallsAreShutOut(plan: Plan, { search }: Exploration): Work<string | undefined> {
  const counting = plan.unfolding.instance.workload?.capacity?.counting
  if (counting === "exact" || !search.inspector.sawHeldBack) return undefined
  if (counting === "lossy") return LOSSY
  const whole = yield* explore({ ...plan, claims: [], keepsGraph: true, outcomes: new Outcomes() })
  return whole.stopped === undefined && (yield* alwaysDrains(whole)) ? undefined : UNKNOWN
}
