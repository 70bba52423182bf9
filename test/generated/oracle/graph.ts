import type { Move, Step } from "./machine.ts"

/** Thrown when brute force would take too long. The comparison that needed it is skipped, and counted. */
export class TooLarge extends Error {}

export interface Vertex<S, By = Step> {
  readonly state: S
  /** The fewest steps that reach it. Crashes and silences are free. */
  distance: number
  readonly edges: Array<Move<Vertex<S, By>, By>>
}

const MAX_STATES = 2000

/** Every reachable state. */
export const reachable = <S, By = Step>(
  initial: S,
  keyOf: (state: S) => string,
  moves: (state: S) => ReadonlyArray<Move<S, By>>,
  maxStates: number = MAX_STATES,
): Array<Vertex<S, By>> => {
  const vertices = new Map<string, Vertex<S, By>>()
  const vertexOf = (state: S): Vertex<S, By> => {
    const key = keyOf(state)
    const vertex = vertices.get(key) ?? { state, distance: Number.POSITIVE_INFINITY, edges: [] }
    if (vertices.set(key, vertex).size > maxStates) throw new TooLarge()
    return vertex
  }
  vertexOf(initial).distance = 0
  for (const vertex of vertices.values()) {
    for (const { step, to } of moves(vertex.state)) vertex.edges.push({ step, to: vertexOf(to) })
  }
  for (let shortened = true; shortened; ) {
    shortened = false
    for (const { distance, edges } of vertices.values()) {
      for (const { step, to } of edges) {
        const through = distance + (step === undefined ? 0 : 1)
        shortened ||= through < to.distance
        to.distance = Math.min(to.distance, through)
      }
    }
  }
  return [...vertices.values()]
}

/** Strongly connected components, by Kosaraju's two searches. Vertices of one component get the same root. */
export const components = <V>(vertices: ReadonlyArray<V>, successors: (vertex: V) => ReadonlyArray<V>): Map<V, V> => {
  const predecessors = new Map<V, Array<V>>()
  const finished: Array<V> = []
  const descend = (vertex: V): void => {
    if (predecessors.has(vertex)) return
    predecessors.set(vertex, [])
    for (const next of successors(vertex)) {
      descend(next)
      predecessors.get(next)?.push(vertex)
    }
    finished.push(vertex)
  }
  vertices.forEach(descend)
  const roots = new Map<V, V>()
  const claim = (vertex: V, root: V): void => {
    if (roots.has(vertex)) return
    roots.set(vertex, root)
    for (const previous of predecessors.get(vertex) ?? []) claim(previous, root)
  }
  for (const vertex of finished.reverse()) claim(vertex, vertex)
  return roots
}
