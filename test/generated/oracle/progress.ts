import { candidatesOf, statementsOf } from "../program.ts"
import { components, type Vertex } from "./graph.ts"
import { type Actor, has, type Machine, nameOf, type State, type Step, sizeOf } from "./machine.ts"
import type { Truth } from "./verdict.ts"

type Graph = ReadonlyArray<Vertex<State>>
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

/**
 * The states from which `allowed` steps can go round for ever, giving every enabled task a turn. No task starts or
 * ends on a cycle, so the same tasks are enabled all over a component.
 */
const onFairCycles = (machine: Machine, graph: Graph, allowed: (step: Step) => boolean): Array<State> => {
  const edgesOf = ({ edges }: Vertex<State>) => edges.filter(({ step }) => step !== undefined && allowed(step))
  const roots = components(graph, (vertex) => edgesOf(vertex).map(({ to }) => to))
  const movers = new Map<Vertex<State>, Set<string>>()
  for (const [vertex, root] of roots) {
    for (const { step, to } of edgesOf(vertex)) {
      if (step && roots.get(to) === root) movers.set(root, (movers.get(root) ?? new Set<string>()).add(nameOf(step)))
    }
  }
  return [...movers]
    .filter(([{ state }, names]) => machine.enabled(state).every((actor) => names.has(nameOf(actor))))
    .map(([{ state }]) => state)
}

/** A process's own task always owes progress. One that it started does only inside an operation. */
const owes = (state: State, { process, task }: Actor): boolean =>
  task === 0 || state.processes[process][task].task.depth > 0

/** The four progress verdicts. `graph` has to allow n-1 crashes. */
export const progress = (machine: Machine, graph: Graph): Record<string, Truth> => {
  const starving: Array<number> = []
  let stalls = false
  for (const crashed of new Set(graph.map(({ state }) => state.crashed))) {
    const part = graph.filter(({ state }) => state.crashed === crashed)
    for (const leaders of everyElection(machine, crashed)) {
      const cycles = (excused: (step: Step) => boolean) =>
        onFairCycles(machine, part, (step) => isStable(step, crashed, leaders) && (!step.progress || excused(step)))
      const actors = cycles(() => true).flatMap((state) => machine.enabled(state))
      if (actors.length === 0) continue
      stalls ||= cycles(() => false).length > 0
      for (const [name, victim] of new Map(actors.map((actor) => [nameOf(actor), actor]))) {
        const starves = (state: State) =>
          machine.enabled(state).some((actor) => nameOf(actor) === name) && owes(state, victim)
        if (cycles((step) => nameOf(step) !== name).some(starves)) starving.push(sizeOf(crashed))
      }
    }
  }
  const unless = (violated: boolean): Truth => ({ status: violated ? "violated" : "verified" })
  return {
    "obstruction-free": unless(starving.includes(machine.n - 1)),
    "lock-free": unless(stalls),
    "wait-free": unless(starving.length > 0),
    terminates: unless(starving.some((crashes) => crashes <= machine.program.crashes)),
  }
}
