import type { Probe } from "../program.ts"
import { type Cell, cellsOf, type Instant, instantOf } from "./cells.ts"
import { type Graph, recurrent } from "./fairness.ts"
import { has, type Machine, sizeOf } from "./machine.ts"
import { upTo } from "./memory.ts"
import type { Truth } from "./verdict.ts"

/*
 * Makes `leadsTo` and `eventually` properties that are on the edge. Each comes as the strongest claim about some cells
 * that is true, and as a twin that claims it of one more combination of their values, and so is false.
 */

type Test = (instant: Instant) => boolean

export type Temporal = { readonly text: string; readonly truth: Truth } & (
  | { readonly kind: "leadsTo"; readonly p: Test; readonly q: Test }
  | { readonly kind: "eventually"; readonly test: (instant: Instant, crashed: ReadonlyArray<number>) => boolean }
)

const sightOf = (cells: ReadonlyArray<Cell>, instant: Instant): string => cells.map(({ look }) => look(instant)).join()

const among = (cells: ReadonlyArray<Cell>, sights: ReadonlySet<string>): string =>
  `(${cells.map(({ label }) => label).join(", ")}) in ${JSON.stringify([...sights])}`

/** The set itself, with which the property holds, and the set without one member, with which it does not. */
const twins = (sights: ReadonlySet<string>, pick = 0): Array<readonly [ReadonlySet<string>, Truth]> => {
  const holding = [sights, { status: "verified" }] as const
  if (sights.size === 0) return [holding]
  const fewer = new Set([...sights].reverse().toSpliced(pick % sights.size, 1))
  return [holding, [fewer, { status: "violated" }]]
}

/** The states from which a fair execution can stay in `graph` for ever. One that ends stays where it is. */
const lasting = (machine: Machine, graph: Graph): Graph => {
  const staying = [...graph.filter(({ state }) => machine.isEnd(state)), ...recurrent(machine, graph)]
  const found = new Set(staying.filter(({ state }) => !machine.hasLateCrash(state)))
  for (let size = 0; size < found.size; ) {
    size = found.size
    for (const vertex of graph) if (vertex.edges.some(({ to }) => found.has(to))) found.add(vertex)
  }
  return [...found]
}

/** `q` is about the probe's first cell. `p` is all that the probe can see but the sights from which `q` may not come. */
export const aimLeadsTo = (machine: Machine, graph: Graph, probe: Probe): Array<Temporal> => {
  const cells = cellsOf(machine, probe)
  const goal = cells.slice(0, 1)
  const values = [...new Set(graph.map(({ state }) => sightOf(goal, instantOf(machine, state))))]
  // Mostly a change from the first value, as a goal that holds from the start leaves little to wait for.
  const wanted = new Set(probe.picks.length === 2 ? [values[probe.picks[1] % values.length]] : values.slice(1))
  const q: Test = (instant) => wanted.has(sightOf(goal, instant))
  const doomed = lasting(
    machine,
    graph.filter(({ state }) => !q(instantOf(machine, state))),
  )
  const sights = new Set(doomed.map(({ state }) => sightOf(cells, instantOf(machine, state))))
  return twins(sights, probe.picks[0]).map(([excused, truth]) => ({
    kind: "leadsTo",
    p: (instant) => !excused.has(sightOf(cells, instant)),
    q,
    text: `not ${among(cells, excused)} leads to ${among(goal, wanted)}`,
    truth,
  }))
}

/** The test is that the probe's cells and the crashed processes are as they can be in the long run. */
export const aimEventually = (machine: Machine, graph: Graph, probe: Probe): Array<Temporal> => {
  const cells = cellsOf(machine, probe)
  const settledSight = (instant: Instant, crashed: ReadonlyArray<number>) =>
    `${sightOf(cells, instant)} crashed ${probe.anonymous ? crashed.length : crashed}`
  // A process that has returned may still crash in place of a step of one of its tasks.
  const ends = graph
    .filter(({ state }) => machine.isEnd(state))
    .flatMap(({ state }) => upTo(2 ** machine.n).map((more) => ({ ...state, crashed: state.crashed | more })))
    .filter(({ crashed }) => sizeOf(crashed) <= machine.program.crashes)
  const sights = [...ends, ...recurrent(machine, graph).map(({ state }) => state)]
    .filter((state) => !machine.hasLateCrash(state))
    .map((state) =>
      settledSight(
        instantOf(machine, state),
        upTo(machine.n).filter((process) => has(state.crashed, process)),
      ),
    )
  return twins(new Set(sights), probe.picks[0]).map(([allowed, truth]) => ({
    kind: "eventually",
    test: (instant, crashed) => allowed.has(settledSight(instant, crashed)),
    text: `eventually ${among(cells, allowed)}`,
    truth,
  }))
}
