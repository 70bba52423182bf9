import type { Probe } from "../program.ts"
import type { Vertex } from "./graph.ts"
import { type Machine, type State, sizeOf } from "./machine.ts"
import { type Truth, unlessAny } from "./verdict.ts"

/** What a state property sees. Both are functions, so that the product sees only what a property really looks at. */
export interface Instant {
  readonly results: () => ReadonlyArray<number | null>
  readonly register: (index: number) => number
}

export interface Target {
  readonly kind: Probe["kind"]
  /** `reachable` looks for an instant that hits; `always` and `atEnd` claim that none does. */
  readonly hits: (instant: Instant) => boolean
  readonly text: string
  readonly truth: Truth
}

const allowed = (machine: Machine, graph: ReadonlyArray<Vertex<State>>): Array<Vertex<State>> =>
  graph.filter(({ state }) => sizeOf(state.crashed) <= machine.program.crashes)

export const outcomes = (machine: Machine, graph: ReadonlyArray<Vertex<State>>): Array<string> => {
  const ends = allowed(machine, graph).filter(({ state }) => machine.isEnd(state))
  return [...new Set(ends.map(({ state }) => JSON.stringify(machine.results(state))))].sort()
}

/**
 * Turns a probe into a property that is hard to decide, which one drawn blindly seldom is. It watches a few cells
 * (registers, then results) for values taken from real states. With one pick, that is a combination that occurs,
 * however rarely; with more, it mixes several and may be impossible; with none, it is any combination that never
 * occurs. An anonymous probe sorts the results first.
 */
export const aim = (machine: Machine, graph: ReadonlyArray<Vertex<State>>, probe: Probe): Target => {
  const { kind, picks, anonymous } = probe
  const { registers } = machine.program
  const cells = [...new Set(probe.cells.map((cell) => cell % (registers + machine.n)))]
  const look = ({ results, register }: Instant, cell: number) =>
    cell < registers ? register(cell) : (anonymous ? results().toSorted() : results())[cell - registers]
  const instantOf = ({ state }: Vertex<State>): Instant => ({
    results: () => machine.results(state),
    register: (index) => state.memory.registers[index],
  })

  const all = allowed(machine, graph)
  const judged = kind === "atEnd" ? all.filter(({ state }) => machine.isEnd(state)) : all
  const sightOf = (instant: Instant) => cells.map((cell) => look(instant, cell))
  const sights = (picks.length < 2 && judged.length > 0 ? judged : all).map(instantOf).map(sightOf)
  const known = new Map(sights.map((sight) => [sight.join(), sight]))
  const latestFirst = [...known.values()].reverse()
  const wanted =
    picks.length === 0 ? undefined : cells.map((_, i) => latestFirst[picks[i % picks.length] % known.size][i])

  const hits = (instant: Instant) =>
    wanted ? cells.every((cell, i) => look(instant, cell) === wanted[i]) : !known.has(sightOf(instant).join())
  const found = judged.filter((vertex) => hits(instantOf(vertex)))
  const labels = cells.map((cell) =>
    cell < registers ? `r[${cell}]` : `${anonymous ? "sorted " : ""}results[${cell - registers}]`,
  )
  const condition = `(${labels.join(", ")}) = ${wanted ? JSON.stringify(wanted) : "something impossible"}`
  return {
    kind,
    hits,
    text: kind === "reachable" ? `reachable ${condition}` : `${kind} not ${condition}`,
    truth: kind === "reachable" ? { status: found.length > 0 ? "verified" : "violated" } : unlessAny(found),
  }
}
