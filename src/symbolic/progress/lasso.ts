import type { Lasso, Move } from "../../deterministic/index.ts"
import { nameOf } from "../../tasks/index.ts"
import type { Transition } from "../product/index.ts"
import type { Search } from "../search/index.ts"
import type { Components } from "./components.ts"
import type { FairComponent } from "./fair-cycle.ts"

const taskOf = ({ from }: Transition): string => nameOf(from.shape.task)

/** The steps of a short cycle from a component's first state, in which every task that can move in it does. */
export const fairCycle = (
  search: Search,
  components: Components,
  { states, filter }: FairComponent,
): Array<Transition> => {
  const { starts, targets, labels } = components.graph
  const { transitions } = search.machine.compiler
  const within = components.mark(states)
  const unmoved = new Set<string>()
  components.forEachEdge(states, within, filter, (id) => unmoved.add(taskOf(transitions[id])))

  /** A shortest path of edges from `start` whose last edge passes `test`. */
  const pathFrom = (start: number, test: (edge: number) => boolean): Array<number> => {
    const cameBy = new Map<number, readonly [state: number, edge: number] | undefined>([[start, undefined]])
    for (const state of cameBy.keys()) {
      for (let edge = starts.items[state]; edge < starts.items[state + 1]; edge++) {
        const target = targets.items[edge]
        if (filter[labels.items[edge]] === 0 || components.labelOf[target] !== within) continue
        if (test(edge)) {
          const path = [edge]
          for (let by = cameBy.get(state); by !== undefined; by = cameBy.get(by[0])) path.push(by[1])
          return path.reverse()
        }
        if (!cameBy.has(target)) cameBy.set(target, [state, edge])
      }
    }
    throw new Error("waitfree has lost a cycle; please report this")
  }

  let edges: Array<number> = []
  const here = () => (edges.length === 0 ? states[0] : targets.items[edges[edges.length - 1]])
  const stepAt = (edge: number) => transitions[labels.items[edge]]
  while (unmoved.size > 0) {
    edges = edges.concat(pathFrom(here(), (edge) => unmoved.has(taskOf(stepAt(edge)))))
    unmoved.delete(taskOf(stepAt(edges[edges.length - 1])))
  }
  if (here() !== states[0]) edges = edges.concat(pathFrom(here(), (edge) => targets.items[edge] === states[0]))
  return edges.map(stepAt)
}

/** The faults happen at the end of the prefix: a process that crashed earlier just took no steps until then. */
export const lassoThrough = (
  search: Search,
  { states, faults }: FairComponent,
  cycle: ReadonlyArray<Transition>,
): Lasso => ({
  prefix: [
    ...search.pathTo(states[0]).moves,
    ...faults.crashed.map((process): Move => ({ kind: "crash", process })),
    ...faults.silent.map(({ name }): Move => ({ kind: "silence", object: name })),
  ],
  cycle: cycle.map(({ from, choice }) => ({
    kind: "step",
    process: from.shape.task.process,
    task: from.shape.task.index,
    choice,
  })),
})

/** A cycle in which timers race with other tasks might be ruled out by timing, which the search knows nothing of. */
export const dependsOnTiming = (cycle: ReadonlyArray<Transition>): boolean =>
  cycle.some(({ from }) => from.shape.request.kind === "wait") && new Set(cycle.map(taskOf)).size > 1
