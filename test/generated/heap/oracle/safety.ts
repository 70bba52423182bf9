import { type Truth, unlessAny } from "../../oracle/verdict.ts"
import { isLinearizable } from "./history.ts"
import type { Graph, Machine } from "./machine.ts"

/** The JSON of a value, with the nodes of each heap numbered as they first occur in it. */
export const numbered = (value: unknown): string => {
  const seen: Record<string, Array<string>> = { node: [], box: [] }
  return JSON.stringify(value).replace(/(node|box)\d+/g, (name, heap: string) => {
    if (!seen[heap].includes(name)) seen[heap].push(name)
    return heap + (seen[heap].indexOf(name) + 1)
  })
}

export const outcomes = (machine: Machine, graph: Graph): Array<string> => {
  const ends = graph.filter(({ state }) => machine.isEnd(state))
  return [...new Set(ends.map(({ state }) => numbered(machine.results(state))))].sort()
}

export const memorySafety = (graph: Graph): Truth =>
  unlessAny(
    graph
      .filter(({ edges }) => edges.some(({ step }) => step?.isUnsafe))
      .map(({ distance }) => ({ distance: distance + 1 })),
  )

export const linearizability = (graph: Graph): Truth => {
  if (graph.length === 1) return { status: "inconclusive" }
  const histories = [...new Set(graph.map(({ state }) => state.history))]
  const wrong = new Set(histories.filter((history) => !isLinearizable(history.flat())))
  return unlessAny(graph.filter(({ state }) => wrong.has(state.history)))
}
