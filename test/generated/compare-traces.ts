import assert from "node:assert/strict"
import { Effect, Stream } from "effect"
import { type Trace, traces } from "../../src/index.ts"
import type { Trial } from "./compare-checks.ts"
import { canonical, closure, type Execution, happensBefore, interleavings, scheduleOf } from "./oracle/interleavings.ts"
import { scenarioOf } from "./scenario.ts"

/** Finds the execution that a trace shows, and checks what the trace says about it. */
const recognise = (trace: Trace, executions: ReadonlyMap<string, Execution>): Execution => {
  const steps = trace.steps.map(({ process = -1, task = 0, kind, choice }, index) => ({
    process,
    task,
    kind,
    choice,
    index,
  }))
  const taken = steps.filter(({ kind }) => kind !== "crash")
  const schedule = scheduleOf(taken)
  const execution = executions.get(schedule)
  assert.ok(execution, `there is no execution ${schedule}`)
  const before = closure(trace.happensBefore)
  const shown = {
    complete: trace.complete,
    results: trace.results,
    crashed: steps.flatMap(({ kind, process }) => (kind === "crash" ? [process] : [])).sort(),
    before: taken.map(({ index }) => before[index].map((earlier) => taken.indexOf(steps[earlier]))),
  }
  const { results, crashed } = execution
  const expected = { complete: true, results, crashed, before: happensBefore(execution.steps) }
  assert.deepEqual(shown, expected, `${schedule} has ${JSON.stringify(expected)}, not ${JSON.stringify(shown)}`)
  return execution
}

/** For an acyclic program: each trace exactly once, and with `interleavings` each execution exactly once. */
export const compareTraces = async ({ machine, census }: Trial): Promise<void> => {
  const executions = new Map(interleavings(machine).map((execution) => [scheduleOf(execution.steps), execution]))
  const scenario = scenarioOf(machine.program)
  const oneOfEach = async (what: "traces" | "interleavings", classOf: (steps: Execution["steps"]) => string) => {
    const classes = new Set([...executions.values()].map(({ steps }) => classOf(steps)))
    const stream = traces(scenario, { interleavings: what === "interleavings" })
    const listed = await Effect.runPromise(Stream.runCollect(Stream.take(stream, executions.size + 1)))
    for (const trace of listed) {
      const found = classOf(recognise(trace, executions).steps)
      assert.ok(classes.delete(found), `${what}: ${found} is listed twice`)
    }
    assert.equal(classes.size, 0, `${what}: ${[...classes][0]} is missing`)
    census.add(what, listed.length)
  }
  await oneOfEach("traces", canonical)
  await oneOfEach("interleavings", scheduleOf)
}
