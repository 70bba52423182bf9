import { components } from "../../oracle/graph.ts"
import type { Truth } from "../../oracle/verdict.ts"
import type { Graph, Machine, Step } from "./machine.ts"

/** The steps of a strongly connected set of states, and how many processes have to crash for it to be fair. */
interface Knot {
  readonly steps: ReadonlyArray<Step>
  readonly crashes: number
}

/** The knots that the steps of `movers` make. A client that has no call open to it has no step, and need not crash. */
export const knotsOf = (graph: Graph, movers: ReadonlyArray<number>): Array<Knot> => {
  const edgesOf = ({ edges }: Graph[number]) => edges.filter(({ step }) => step && movers.includes(step.process))
  const roots = components(graph, (vertex) => edgesOf(vertex).map(({ to }) => to))
  const inner = new Map<Graph[number], Array<Step>>()
  for (const [vertex, root] of roots) {
    const steps = edgesOf(vertex).flatMap(({ step, to }) => (step && roots.get(to) === root ? [step] : []))
    if (steps.length > 0) inner.set(root, [...(inner.get(root) ?? []), ...steps])
  }
  const count = (steps: ReadonlyArray<Step | undefined>) => new Set(steps.map((step) => step?.process)).size
  return [...inner].map(([root, steps]) => ({
    steps,
    crashes: count(root.edges.map(({ step }) => step)) - count(steps),
  }))
}

/**
 * The verdicts on the six progress conditions, of everything and of each operation. Calls are finitely many, so none
 * starts or returns on a cycle, and every process that moves on one starves.
 */
export const progress = (machine: Machine, graph: Graph): Array<readonly [name: string, truth: Truth]> => {
  const { processes, program } = machine
  const knots = knotsOf(graph, processes)
  const fair = knots.filter(({ crashes }) => crashes <= program.crashes)
  const conditions = {
    "obstruction-free": knots.length === 0 ? [] : processes.flatMap((process) => knotsOf(graph, [process])),
    "lock-free": knots,
    "wait-free": knots,
    terminates: fair,
    "deadlock-free": fair,
    "starvation-free": fair,
  }
  const called = new Set(graph.flatMap(({ edges }) => edges.flatMap(({ step }) => step?.operation ?? [])))
  return [undefined, ...called].flatMap((operation) =>
    Object.entries(conditions).map(([condition, found]) => {
      const starves = found.some(({ steps }) =>
        steps.some((step) => operation === undefined || step.operation === operation),
      )
      return [
        operation ? `${condition}:${operation}` : condition,
        { status: starves ? "violated" : "verified" },
      ] as const
    }),
  )
}
