// Under symmetry, an execution moves a process from place to place. So each state is copied for each place at which the
// process may be, and an edge leads to the copy for the place that it moves to. The paths are then just the executions,
// each seen by a member of the group. Steps of the other members are labelled as the second member's.

import type { Work } from "../../shared/index.ts"
import type { Machine, TaskSlot, Transition } from "../product/index.ts"
import { Graph } from "../search/index.ts"
import type { Shape } from "../unfolding/index.ts"
import { Components } from "./components.ts"

const STATES_BETWEEN_YIELDS = 1 << 14

/** The graph of a search, such that the steps of one task can be told from those of all others. */
export interface TrackedGraph {
  readonly components: Components
  /** By the labels of its edges. */
  readonly transitions: ReadonlyArray<Transition>
  /** Each state of the search is this many of its own, in a row. */
  readonly copies: number
}

export const wholeGraph = ({ compiler }: Machine, components: Components): TrackedGraph => ({
  components,
  transitions: compiler.transitions,
  copies: 1,
})

/** The tasks that stand for all: of interchangeable processes, only the first. */
export const representatives = ({ tasks, groups }: Machine): Array<TaskSlot> =>
  tasks.filter(({ process }) => !groups.some((group) => group.indexOf(process) > 0))

/** Interchangeable processes share their transitions, in the name of the first. These are the same in another's name. */
const takenBy = (process: number, transitions: ReadonlyArray<Transition>): Array<Transition> => {
  const shapes = new Map<Shape, Shape>()
  return transitions.map((step) => {
    const { shape } = step.from
    if (!shapes.has(shape)) shapes.set(shape, { ...shape, task: { process, index: 0 } })
    return { ...step, from: { ...step.from, shape: shapes.get(shape) as Shape } }
  })
}

export function* trackedGraphOf(machine: Machine, components: Components, { process }: TaskSlot): Work<TrackedGraph> {
  const group = machine.groups.find((each) => each.includes(process))
  if (group === undefined) return wholeGraph(machine, components)
  const { transitions } = machine.compiler
  const { starts, targets, labels, shuffles } = components.graph
  const graph = new Graph()
  for (let state = 0; state < components.size; state++) {
    for (const place of group) {
      for (let edge = starts.items[state]; edge < starts.items[state + 1]; edge++) {
        const { mover, places } = shuffles.of(edge)
        graph.targets.push(targets.items[edge] * group.length + group.indexOf(places[place]))
        graph.labels.push(labels.items[edge] + (mover !== place && group.includes(mover) ? transitions.length : 0))
      }
      graph.closeState()
    }
    if (state % STATES_BETWEEN_YIELDS === 0) yield
  }
  return {
    components: new Components(graph),
    transitions: [...transitions, ...takenBy(group[1], transitions)],
    copies: group.length,
  }
}
