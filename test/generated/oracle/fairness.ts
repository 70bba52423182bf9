import { candidatesOf, statementsOf } from "../program.ts"
import { components, type Vertex } from "./graph.ts"
import { has, type Machine, nameOf, type State, type Step } from "./machine.ts"
import { onPossibleCycles } from "./stamps.ts"

export type Graph = ReadonlyArray<Vertex<State>>
type Edge = { readonly step: Step; readonly to: Vertex<State> }
/** The leader of each set of candidates, once Ω has stabilised. */
type Leaders = Readonly<Record<string, number>>

const everyElection = (machine: Machine, crashed: number): Array<Leaders> => {
  const sets = statementsOf(machine.program).flatMap((statement) =>
    statement.do === "leader" ? [candidatesOf(statement.among, machine.n)] : [],
  )
  let elections: Array<Leaders> = [{}]
  for (const [key, set] of new Map(sets.map((set) => [set.join(), set]))) {
    const live = set.filter((process) => !has(crashed, process))
    if (live.length > 0) elections = elections.flatMap((rest) => live.map((leader) => ({ ...rest, [key]: leader })))
  }
  return elections
}

const isStable = (step: Step, crashed: number, leaders: Leaders): boolean => {
  if (step.kind === "suspected") return step.choice === crashed
  return step.candidates?.includes(step.process) ? step.choice === leaders[step.candidates.join()] : true
}

/** Drops a coin's flip unless both its sides are there: a scheduler can have a coin flipped, but cannot pick a side. */
const whole = (edges: ReadonlyArray<Edge>): Array<Edge> =>
  edges.filter(
    ({ step }) => step.kind !== "coin" || edges.filter((other) => nameOf(other.step) === nameOf(step)).length === 2,
  )

/** The largest sets of states that a scheduler can stay in for ever by `allowed` steps, with the steps it may use. */
const endComponents = (graph: Graph, allowed: (step: Step) => boolean): Array<Map<Vertex<State>, Array<Edge>>> => {
  const members = new Set(graph)
  const isAllowed = (edge: Vertex<State>["edges"][number]): edge is Edge =>
    edge.step !== undefined && members.has(edge.to) && allowed(edge.step)
  const kept = new Map(graph.map((vertex) => [vertex, whole(vertex.edges.filter(isAllowed))]))
  for (;;) {
    const roots = components(graph, (vertex) => kept.get(vertex)?.map(({ to }) => to) ?? [])
    const found = new Map<unknown, Map<Vertex<State>, Array<Edge>>>()
    let isSplit = false
    for (const [vertex, edges] of kept) {
      const root = roots.get(vertex)
      const inner = edges.filter(({ to }) => roots.get(to) === root)
      const left = whole(inner)
      isSplit ||= left.length < inner.length
      kept.set(vertex, left)
      if (left.length > 0) found.set(root, (found.get(root) ?? new Map()).set(vertex, left))
    }
    if (!isSplit) return [...found.values()]
  }
}

/**
 * The states of `graph` that a fair execution can come back to for ever, with positive probability, while it stays in
 * `graph` and takes only `allowed` steps. By then detectors are stable. No task starts or ends on a cycle, so the same
 * tasks are enabled all over a component, and each has to have a step in it.
 */
export const recurrent = (machine: Machine, graph: Graph, allowed: (step: Step) => boolean = () => true): Graph => {
  const found = [...new Set(graph.map(({ state }) => state.crashed))].flatMap((crashed) => {
    const part = graph.filter(({ state }) => state.crashed === crashed)
    return everyElection(machine, crashed).flatMap((leaders) =>
      endComponents(part, (step) => isStable(step, crashed, leaders) && allowed(step)),
    )
  })
  const fair = found.filter((component) => {
    const movers = new Set([...component.values()].flat().map(({ step }) => nameOf(step)))
    const [{ state }] = component.keys()
    return machine.enabled(state).every((actor) => movers.has(nameOf(actor)))
  })
  const possible = fair.flatMap((component) => {
    const [{ state }] = component.keys()
    return onPossibleCycles(component, machine.enabled(state).length)
  })
  if (possible.length < fair.reduce((sum, { size }) => sum + size, 0)) machine.hasImpossibleCycles = true
  return [...new Set(possible)]
}
