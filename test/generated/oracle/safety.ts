import type { Probe } from "../program.ts"
import { cellsOf, type Instant, instantOf } from "./cells.ts"
import type { Vertex } from "./graph.ts"
import { type Machine, type State, sizeOf } from "./machine.ts"
import { type Truth, unlessAny } from "./verdict.ts"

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
 * for values taken from real states. With one pick, that is a combination that occurs,
 * however rarely; with more, it mixes several and may be impossible; with none, it is any combination that never
 * occurs.
 */
export const aim = (machine: Machine, graph: ReadonlyArray<Vertex<State>>, probe: Probe): Target => {
  const { kind, picks } = probe
  const cells = cellsOf(machine, probe)
  const all = allowed(machine, graph)
  const judged = kind === "atEnd" ? all.filter(({ state }) => machine.isEnd(state)) : all
  const sightOf = (instant: Instant) => cells.map(({ look }) => look(instant))
  const sights = (picks.length < 2 && judged.length > 0 ? judged : all).map(({ state }) =>
    sightOf(instantOf(machine, state)),
  )
  const known = new Map(sights.map((sight) => [sight.join(), sight]))
  const latestFirst = [...known.values()].reverse()
  const wanted =
    picks.length === 0 ? undefined : cells.map((_, i) => latestFirst[picks[i % picks.length] % known.size][i])

  const hits = (instant: Instant) =>
    wanted ? cells.every(({ look }, i) => look(instant) === wanted[i]) : !known.has(sightOf(instant).join())
  const found = judged.filter(({ state }) => hits(instantOf(machine, state)))
  const labels = cells.map(({ label }) => label)
  const condition = `(${labels.join(", ")}) = ${wanted ? JSON.stringify(wanted) : "something impossible"}`
  return {
    kind,
    hits,
    text: kind === "reachable" ? `reachable ${condition}` : `${kind} not ${condition}`,
    truth: kind === "reachable" ? { status: found.length > 0 ? "verified" : "violated" } : unlessAny(found),
  }
}

/** The verdict on `assertions`, which there is only if some assertion is run. */
export const assertions = (machine: Machine, graph: ReadonlyArray<Vertex<State>>): Truth | undefined =>
  machine.assertsAtOnce || graph.some(({ edges }) => edges.some(({ step }) => step?.asserted))
    ? unlessAny(graph.filter(({ state }) => machine.hasFailed(state)))
    : undefined
