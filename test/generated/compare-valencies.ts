import assert from "node:assert/strict"
import { Budget } from "../../src/interpreters/shared/check/budget.ts"
import { finish } from "../../src/interpreters/shared/check/work.ts"
import { mapStates } from "../../src/interpreters/symbolic/index.ts"
import type { Trial } from "./compare-checks.ts"
import type { Vertex } from "./oracle/graph.ts"
import type { State } from "./oracle/machine.ts"
import { scenarioOf } from "./scenario.ts"

const MAX_STATES = 3000

interface Node {
  readonly valency: string
  readonly critical: boolean
  readonly next: ReadonlyArray<readonly [process: number | undefined, valency: string]>
}

/** The product may have several states for one of the oracle's, so the graphs are compared by the kinds of their states. */
const kindsOf = (nodes: ReadonlyArray<Node>): Array<string> =>
  [
    ...new Set(
      nodes.map(
        ({ valency, critical, next }) =>
          `{${valency}} ${critical} → ${[...new Set(next.map(String))].sort().join(" ")}`,
      ),
    ),
  ].sort()

export const compareValencies = async ({ machine, census }: Trial): Promise<void> => {
  const stepsFrom = ({ edges }: Vertex<State>) => edges.filter(({ step }) => step !== undefined)
  const vertices = new Set([machine.graph(0)[0]])
  for (const vertex of vertices) for (const { to } of stepsFrom(vertex)) vertices.add(to)
  const values = new Map(
    [...vertices].map((vertex) => [vertex, new Set(machine.results(vertex.state).filter((result) => result !== null))]),
  )
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false
    for (const [vertex, own] of values)
      for (const { to } of stepsFrom(vertex))
        for (const value of values.get(to)) if (own.size < own.add(value).size) hasGrown = true
  }
  const valencyOf = (vertex) => [...values.get(vertex)].sort((a, b) => a - b).join()
  const expected = [...vertices].map((vertex) => {
    const steps = stepsFrom(vertex)
    const decides = steps.length > 0 && steps.every(({ to }) => values.get(to).size === 1)
    const next = steps.map(({ step, to }) => [step.process, valencyOf(to)] as const)
    return { valency: valencyOf(vertex), critical: values.get(vertex).size > 1 && decides, next }
  })

  const map = finish(mapStates(scenarioOf(machine.program), MAX_STATES, new Budget()))
  if (typeof map === "string") return assert.match(map, /passed the limit/)
  const { states } = map.heading
  const actual = [...map.edges()].map((edges, from) => ({
    valency: states[from].valency.join(),
    critical: states[from].critical,
    next: edges.map(({ to, step }) => [step.process, states[to].valency.join()] as const),
  }))
  assert.deepEqual(kindsOf(actual), kindsOf(expected))
  census.add(`graphs ${expected.some(({ critical }) => critical) ? "with" : "without"} a critical state`)
}
