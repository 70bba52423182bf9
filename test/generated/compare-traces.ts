import assert from "node:assert/strict"
import { isDeepStrictEqual } from "node:util"
import { Effect, Stream } from "effect"
import { type Trace, traces } from "../../src/index.ts"
import type { Trial } from "./compare-checks.ts"
import {
  canonical,
  closure,
  type Execution,
  happensBefore,
  interleavings,
  type Schedule,
  scheduleOf,
} from "./oracle/interleavings.ts"
import { scenarioOf } from "./scenario.ts"

/** Where a `stampAfter` fell is not public, so executions that differ only in that look alike, and are counted. */
const outline = (steps: Schedule): string =>
  scheduleOf(
    steps.map((step) => (["stampAfter", "weakTimestamp"].includes(step.kind) ? { ...step, choice: undefined } : step)),
  )

const append = <A>(lists: Map<string, Array<A>>, key: string, item: A) =>
  lists.set(key, [...(lists.get(key) ?? []), item])

/** Finds an execution that a trace shows, and of which all that the trace says is true. */
const recognise = (trace: Trace, executions: ReadonlyMap<string, ReadonlyArray<Execution>>): Execution => {
  const steps = trace.steps.map(({ process = -1, task = 0, kind, choice }, index) => ({
    process,
    task,
    kind,
    choice,
    index,
  }))
  const taken = steps.filter(({ kind }) => kind !== "crash")
  const schedule = outline(taken)
  const alike = executions.get(schedule)
  assert.ok(alike, `there is no execution ${schedule}`)
  const before = closure(trace.happensBefore)
  const shown = {
    complete: trace.complete,
    results: trace.results,
    crashed: steps.flatMap(({ kind, process }) => (kind === "crash" ? [process] : [])).sort(),
    before: taken.map(({ index }) => before[index].map((earlier) => taken.indexOf(steps[earlier]))),
  }
  const expected = alike.map(({ steps, ...facts }) => ({ ...facts, before: happensBefore(steps) }))
  const index = expected.findIndex((facts) => isDeepStrictEqual(shown, facts))
  assert.ok(index >= 0, `${schedule} has one of ${JSON.stringify(expected)}, not ${JSON.stringify(shown)}`)
  return alike[index]
}

/** For an acyclic program: each trace exactly once, and with `interleavings` each execution exactly once. */
export const compareTraces = async ({ machine, census }: Trial): Promise<void> => {
  const all = interleavings(machine)
  const executions = new Map<string, Array<Execution>>()
  for (const execution of all) append(executions, outline(execution.steps), execution)
  const scenario = scenarioOf(machine.program)
  const oneOfEach = async (what: "traces" | "interleavings", order: (steps: Execution["steps"]) => Schedule) => {
    const looksOf = ({ steps, ...facts }: Execution) => `${outline(order(steps))} ${JSON.stringify(facts)}`
    const classes = new Map(all.map((execution) => [scheduleOf(order(execution.steps)), execution]))
    const left = new Map<string, Array<string>>()
    for (const [name, execution] of classes) append(left, looksOf(execution), name)
    const stream = traces(scenario, { interleavings: what === "interleavings" })
    const listed = await Effect.runPromise(Stream.runCollect(Stream.take(stream, all.length + 1)))
    for (const trace of listed) {
      const found = looksOf(recognise(trace, executions))
      assert.ok(left.get(found)?.pop() !== undefined, `${what}: ${found} is listed too often`)
    }
    const missing = [...left.values()].flat()
    assert.equal(missing.length, 0, `${what}: ${missing[0]} is missing, or one that looks like it`)
    census.add(what, listed.length)
  }
  await oneOfEach("traces", canonical)
  await oneOfEach("interleavings", (steps) => steps)
  for (const kind of new Set(all.flatMap(({ steps }) => steps.map(({ kind }) => kind))))
    census.add(`traces with ${kind}`)
  if (all.some(({ complete }) => !complete)) census.add("traces with a failed assertion")
}
