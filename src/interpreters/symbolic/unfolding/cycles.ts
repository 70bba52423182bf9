import type { Automaton } from "./automaton.ts"
import type { Edge, Shape } from "./shape.ts"

/** Edges that close a cycle of an automaton. Every cycle contains at least one. */
export const closingEdges = ({ shapes }: Automaton): Array<Edge> => {
  const closing: Array<Edge> = []
  const state = new Uint8Array(shapes.length)
  const [NEW, OPEN, CLOSED] = [0, 1, 2]
  for (const root of shapes) {
    if (state[root.id] !== NEW) continue
    state[root.id] = OPEN
    const stack = [{ shape: root, edges: root.edges.values() }]
    while (stack.length > 0) {
      const top = stack[stack.length - 1]
      const edge = top.edges.next().value
      if (edge === undefined) {
        state[top.shape.id] = CLOSED
        stack.pop()
      } else if (state[edge.shape.id] === OPEN) closing.push(edge)
      else if (state[edge.shape.id] === NEW) {
        state[edge.shape.id] = OPEN
        stack.push({ shape: edge.shape, edges: edge.shape.edges.values() })
      }
    }
  }
  return closing
}

/** A shortest cycle that begins with `closing`. */
export const cycleThrough = (closing: Edge): Array<Edge> => {
  const cameBy = new Map<Shape | undefined, Edge>([[closing.shape, closing]])
  for (const shape of cameBy.keys()) {
    if (cameBy.has(closing.from)) break
    for (const edge of shape?.edges.values() ?? []) if (!cameBy.has(edge.shape)) cameBy.set(edge.shape, edge)
  }
  const cycle = [cameBy.get(closing.from) as Edge]
  while (cycle[cycle.length - 1] !== closing) cycle.push(cameBy.get(cycle[cycle.length - 1].from) as Edge)
  return cycle.reverse()
}
