import { Effect, Schema } from "effect"
import { check, Register, Scenario, Symbolic } from "../../src/index.ts"

export const run = (scenario, layer = Symbolic.layer(), options = {}) =>
  Effect.runPromise(check(scenario, options).pipe(Effect.provide(layer)))

/** The error that a check fails with. It rejects if the check gives a report. */
export const failure = (scenario, layer = Symbolic.layer(), options = {}) =>
  Effect.runPromise(check(scenario, options).pipe(Effect.provide(layer), Effect.flip))

export const verdictOf = (report, name) => report.properties.find((verdict) => verdict.name === name)

export const statuses = (report) => Object.fromEntries(report.properties.map(({ name, status }) => [name, status]))

export const scenarioOf = (processes, properties = [], rest = {}) =>
  Scenario.make({ name: "test", processes, properties, ...rest })

export const int = (name) => Register.make(name, Schema.Int, 0)

export const range = (count) => [...Array(count).keys()]

export const asSet = (outcomes) => new Set(outcomes.map((outcome) => JSON.stringify(outcome)))
