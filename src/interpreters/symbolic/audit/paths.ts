// The paths and cycles of an automaton that an audit walks. It only reads the automaton, and runs no code.

import type { Arrival, Automaton, Edge, Shape } from "../unfolding/index.ts"

/** An edge, and who is followed after it: the task that took it, as -1, or one of those that it starts. */
export interface Hop {
  readonly edge: Edge
  readonly branch: number
}

export const hopsAlong = (edge: Edge): Array<Hop> => {
  const hops = [{ edge, branch: -1 }]
  for (let branch = 0; branch < edge.spawned.length; branch++) hops.push({ edge, branch })
  return hops
}

export const arrivalOf = ({ edge, branch }: Hop): Arrival => (branch < 0 ? edge : edge.spawned[branch])

/** Every path from the start of a process to an end, or to one of the `closing` edges. The array is reused. */
export function* pathsOf({ start }: Automaton, closing: ReadonlyArray<Edge>): Generator<ReadonlyArray<Hop>> {
  const ends = new Set(closing)
  const path: Array<Hop> = []
  for (const untried = [hopsAlong(start)]; untried.length > 0; ) {
    const hop = untried[untried.length - 1].pop()
    if (hop === undefined) {
      untried.pop()
      path.pop()
      continue
    }
    path.push(hop)
    const onward =
      hop.branch < 0 && ends.has(hop.edge) ? [] : [...arrivalOf(hop).shape.edges.values()].flatMap(hopsAlong)
    if (onward.length === 0) yield path
    untried.push(onward)
  }
}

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

/** A short cycle that begins with `closing`: if it can, back along the way by which its source was first reached. */
export const cycleThrough = (closing: Edge): Array<Edge> => {
  const back: Array<Edge> = []
  for (let at = closing.from; at !== undefined; at = at.branch < 0 ? at.via.from : undefined) {
    if (at === closing.shape) return [closing, ...back.reverse()]
    back.push(at.via)
  }
  const cameBy = new Map<Shape | undefined, Edge>([[closing.shape, closing]])
  for (const shape of cameBy.keys()) {
    if (cameBy.has(closing.from)) break
    for (const edge of shape?.edges.values() ?? []) if (!cameBy.has(edge.shape)) cameBy.set(edge.shape, edge)
  }
  const cycle = [cameBy.get(closing.from) as Edge]
  while (cycle[cycle.length - 1] !== closing) cycle.push(cameBy.get(cycle[cycle.length - 1].from) as Edge)
  return cycle.reverse()
}

/** The shapes from which a task can come to `target`. */
export const shapesBefore = ({ edges }: Automaton, target: Shape): Set<Shape> => {
  const sources = new Map<Shape, Array<Shape>>()
  for (const { from, shape } of edges) {
    if (!sources.has(shape)) sources.set(shape, [])
    if (from !== undefined) sources.get(shape)?.push(from)
  }
  const before = new Set([target])
  for (const shape of before) for (const source of sources.get(shape) ?? []) before.add(source)
  return before
}
