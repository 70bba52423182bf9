import assert from "node:assert/strict"
import { Effect, Stream } from "effect"
import { type Trace, traces } from "../../../src/index.ts"
import { canonical, closure, happensBefore } from "../oracle/interleavings.ts"
import type { Trial } from "./compare-checks.ts"
import type { Graph, Step } from "./oracle/machine.ts"
import { numbered } from "./oracle/safety.ts"

type Vertex = Graph[number]
type Execution = ReadonlyArray<Step>

const MAX_EXECUTIONS = 1500
/** Each trace is replayed, which is what takes the time. */
const MAX_TRACES = 120

/** Every execution of an acyclic graph, unless there are too many. */
const executionsOf = ([initial]: Graph): Array<Execution> | undefined => {
  const found: Array<Execution> = []
  const extend = ({ edges }: Vertex, steps: Execution): boolean =>
    edges.length === 0
      ? found.push(steps) <= MAX_EXECUTIONS
      : edges.every(({ step, to }) => extend(to, [...steps, step as Step]))
  return extend(initial, []) ? found : undefined
}

const nameOf = (steps: Execution): string =>
  numbered(steps.map(({ process, kind, operation, input, node }) => [process, kind, operation, input, node].join(" ")))

/** Follows a trace in the graph, and holds it to what it says. Both number nodes in the order they were made. */
const recognise = (trace: Trace, { graph, machine }: Trial): Execution => {
  let [at] = graph
  const steps: Array<Step> = []
  for (const { process, kind, value, call } of trace.steps) {
    const input = typeof call?.input === "string" ? "item" : call?.input
    const edge = at.edges.find(
      ({ step }) =>
        step?.kind === kind &&
        step.process === process &&
        step.input === input &&
        (call === undefined || step.operation === call.name) &&
        (step.node === undefined || step.node === value),
    )
    assert.ok(edge?.step, `process ${process} has no step ${kind} of ${JSON.stringify(value)} after ${nameOf(steps)}`)
    steps.push(edge.step)
    at = edge.to
  }
  assert.equal(at.edges.length, 0, `${nameOf(steps)} goes on`)
  assert.deepEqual(trace.results, machine.results(at.state), `${nameOf(steps)} has other results`)
  assert.deepEqual(closure(trace.happensBefore), happensBefore(steps), `${nameOf(steps)} has another happens-before`)
  return steps
}

/** For an acyclic program: each trace exactly once, and with `interleavings` each execution exactly once. */
export const compareTraces = async (trial: Trial): Promise<void> => {
  const { graph, scenario, census } = trial
  const all = executionsOf(graph)
  if (all === undefined) return
  const oneOfEach = async (what: "traces" | "interleavings", order: (steps: Execution) => Execution) => {
    const left = new Set(all.map((steps) => nameOf(order(steps))))
    if (left.size > MAX_TRACES) return
    const stream = traces(scenario, { interleavings: what === "interleavings" })
    for (const trace of await Effect.runPromise(Stream.runCollect(Stream.take(stream, left.size + 1)))) {
      const name = nameOf(order(recognise(trace, trial)))
      assert.ok(left.delete(name), `${what}: ${name} is listed twice`)
    }
    assert.equal(left.size, 0, `${what}: ${[...left][0]} is missing`)
    census.add(`programs compared on ${what}`)
    if (all.some((steps) => steps.some(({ isReuse }) => isReuse))) census.add(`programs compared on ${what} with reuse`)
  }
  await oneOfEach("traces", canonical)
  await oneOfEach("interleavings", (steps) => steps)
}
