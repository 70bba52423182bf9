import { type Truth, unlessAny } from "../../oracle/verdict.ts"
import { type Field, fieldsOf, type Program, sizeOf } from "../program.ts"
import type { Graph, Machine, State } from "./machine.ts"

/** What a state property sees. All are functions, so that the product sees only what a property really looks at. */
export interface Instant {
  /** The node that a register holds, an initial node, or the first part of a result. */
  readonly root: (name: Program["probe"]["roots"][number]) => unknown
  readonly field: (node: unknown, name: Field) => unknown
}

export interface Target {
  readonly kind: "always" | "atEnd" | "reachable"
  readonly test: (instant: Instant) => boolean
  readonly text: string
  readonly truth: Truth
}

const instantOf = (machine: Machine, state: State): Instant => ({
  root: (name) => {
    if (typeof name === "number") return machine.results(state)[name]?.[0] ?? null
    return name === "A" ? name : state.memory.cells[name]
  },
  field: (node, name) => state.memory.cells[`${node}.${name}`],
})

/** The shape and the values of what hangs from the probe's roots, as text that has no names of nodes in it. */
const sightIn = (program: Program): ((instant: Instant) => string) => {
  const [{ roots, depth }, fields] = [program.probe, fieldsOf(program)]
  return ({ root, field }) => {
    const seen: Array<unknown> = []
    const walk = (node: unknown, left: number): string => {
      if (node === null) return "-"
      if (seen.includes(node)) return `#${seen.indexOf(node)}`
      seen.push(node)
      if (left === 0) return "?"
      const parts = fields.flatMap((name) => {
        if (name === "val") return [field(node, name)]
        if (name === "link") return [walk((field(node, name) as { to: unknown }).to, left - 1)]
        return name === "next" || name === "box" ? [walk(field(node, name), left - 1)] : []
      })
      return `(${parts.join(" ")})`
    }
    return roots.map((name) => walk(root(typeof name === "number" ? name % sizeOf(program) : name), depth)).join(" ")
  }
}

/** Claims that nothing is seen but what really occurs, and that each of some sights that do occur is never seen. */
export const aim = (machine: Machine, graph: Graph): Array<Target> => {
  const { atEnd, picks } = machine.program.probe
  const kind = atEnd ? "atEnd" : "always"
  const sightOf = sightIn(machine.program)
  const judged = graph
    .filter(({ state }) => !atEnd || machine.isEnd(state))
    .map(({ state, distance }) => ({ distance, sight: sightOf(instantOf(machine, state)) }))
  const known = [...new Set(judged.map(({ sight }) => sight))].reverse()
  const picked = [...new Set([0, ...picks].flatMap((pick) => known[pick % known.length] ?? []))]
  const denials = picked.map((wanted, i): Target => {
    const hits = (instant: Instant) => sightOf(instant) === wanted
    if (!atEnd && i % 2 === 1)
      return { kind: "reachable", test: hits, text: `reachable ${wanted}`, truth: { status: "verified" } }
    const truth = unlessAny(judged.filter(({ sight }) => sight === wanted))
    return { kind, test: (instant) => !hits(instant), text: `${kind} not ${wanted}`, truth }
  })
  const test = (instant: Instant) => known.includes(sightOf(instant))
  return [{ kind, test, text: `${kind} one of ${known.length} sights`, truth: { status: "verified" } }, ...denials]
}
