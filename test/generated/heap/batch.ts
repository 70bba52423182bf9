import fc from "fast-check"
import { auditedOnceIn, type Batch, search } from "../batch.ts"
import type { Census } from "../census.ts"
import { TooLarge } from "../oracle/graph.ts"
import { compareChecks } from "./compare-checks.ts"
import { compareTraces } from "./compare-traces.ts"
import { POINTER_FAMILIES } from "./families.ts"
import { OBJECT_FAMILIES } from "./object-families.ts"
import { type Graph, Machine } from "./oracle/machine.ts"
import { knotsOf } from "./oracle/progress.ts"
import { aim } from "./oracle/walks.ts"
import type { Program } from "./program.ts"
import { scenarioOf, type Way } from "./scenario.ts"

export const HEAP_FAMILIES: Readonly<Record<string, fc.Arbitrary<Program>>> = {
  ...POINTER_FAMILIES,
  ...OBJECT_FAMILIES,
}

const graphOf = (machine: Machine): Graph | undefined => {
  try {
    return machine.graph()
  } catch (error) {
    if (error instanceof TooLarge) return undefined
    throw error
  }
}

const noteFeatures = (machine: Machine, graph: Graph, census: Census): void => {
  const steps = graph.flatMap(({ edges }) => edges.flatMap(({ step }) => step ?? []))
  const waits = ({ state, edges }: Graph[number]) =>
    machine.processes.some(
      (process) => !machine.hasReturned(state, process) && edges.every(({ step }) => step?.process !== process),
    )
  const features = {
    "reuse a node": steps.some(({ isReuse }) => isReuse),
    "reuse an initial node": steps.some(({ isReuse, node }) => isReuse && node?.length === 1),
    "free a node twice": steps.some(({ kind, isUnsafe }) => kind === "free" && isUnsafe),
    "read a freed node": steps.some(({ kind, isUnsafe }) => kind === "read" && isUnsafe),
    "write a freed node": steps.some(({ kind, isUnsafe }) => kind === "write" && isUnsafe),
    "use two heaps": graph.some(({ state }) => state.memory.made.node > 0 && state.memory.made.box > 0),
    "have a client that waits": graph.some(waits),
  }
  for (const [feature, isMet] of Object.entries(features)) if (isMet) census.add(`programs that ${feature}`)
  census.add("programs")
  census.add("states of the oracle", graph.length)
}

/** Compares `count` programs of one family. Those too large for the oracle are replaced. */
export const runHeapFamily = (
  family: string,
  { count, seed, auditEvery, forms, oneWay }: Batch,
  census: Census,
): Promise<void> => {
  const cases = fc.record({
    program: HEAP_FAMILIES[family],
    audited: auditedOnceIn(auditEvery),
    style: fc.noShrink(fc.nat()),
  })
  return search(family, cases, { numRuns: count, seed }, async ({ program, audited, style }) => {
    const machine = new Machine(program)
    const graph = graphOf(machine)
    if (graph === undefined) census.add("programs too large")
    fc.pre(graph !== undefined)
    noteFeatures(machine, graph, census)
    const targets = aim(machine, graph)
    const isAcyclic = knotsOf(graph, machine.processes).length === 0
    // Where a `stampAfter` fell is not public, so its traces cannot be told apart.
    const hasTraces = isAcyclic && program.crashes === 0 && !JSON.stringify(program).includes("stampAfter")
    // Without the rewriter only a finite program can be searched.
    const typed: Array<Way["form"]> = isAcyclic ? ["rewritten", "not rewritten"] : ["rewritten"]
    const ways = forms.flatMap((form) => (form === "built" ? [form] : typed))
    for (const form of oneWay ? [ways[style % ways.length]] : ways) {
      const scenario = scenarioOf(program, { form, seed: style }, targets)
      const trial = { machine, graph, targets, scenario, census, audited: form === "not rewritten" ? null : audited }
      try {
        await compareChecks(trial)
        // Traces are made with no regard to a capacity, so a loop that does not fold can spin beyond it, and takes minutes.
        const maySpin = form === "not rewritten" && program.client?.capacity !== undefined
        if (hasTraces && !maySpin) await compareTraces(trial)
      } catch (cause) {
        throw new Error(`${form}: ${cause}`, { cause })
      }
      census.add(`programs ${form}`)
    }
  })
}
