import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { type Assertion, describe, expect, it } from "vitest"
import type { Report } from "./base/index.ts"
import { isScenario, progressNamed, type Scenario } from "./dsl/index.ts"
import { Deterministic } from "./interpreters/deterministic/index.ts"
import { check, type Interpreter } from "./interpreters/shared/index.ts"
import { Symbolic } from "./interpreters/symbolic/index.ts"
import { Threads } from "./interpreters/threads/index.ts"
import { useNode } from "./node/index.ts"
import { renderText } from "./report/index.ts"

useNode()

/** Vitest 5 puts another type first, so there both kinds of subject are typed as needing `await`. */
type Outcome<Self> = Self extends Assertion<infer T> ? (T extends Report ? undefined : Promise<void>) : Promise<void>

declare module "vitest" {
  // Its type parameters differ between versions, and may be left out.
  interface Matchers {
    /** The report's status is `verified` or `passed`. Given a Scenario, it checks it symbolically: await it. */
    toHold(): Outcome<this>
    /** The report has this property as `violated`. Given a Scenario, it checks it symbolically: await it. */
    toViolate(property: string): Outcome<this>
  }
}

interface Match {
  readonly pass: boolean
  readonly message: () => string
}

const run = (
  scenario: Scenario,
  layer: Layer.Layer<Interpreter>,
  property?: string,
  signal?: AbortSignal,
): Promise<Report> =>
  Effect.runPromise(Effect.provide(check(scenario, { properties: property === undefined ? [] : [property] }), layer), {
    signal,
  })

/** An undecided verdict fails with or without `.not`. */
const match = (received: unknown, isNot: boolean, property: string | undefined): Match | Promise<Match> => {
  if (isScenario(received))
    return run(received, Symbolic.layer(), property).then((report) => match(report, isNot, property))
  const report = received as Report
  if (!Array.isArray(report?.properties)) throw new TypeError("toHold and toViolate take a Report or a Scenario")
  const status =
    property === undefined ? report.status : report.properties.find(({ name }) => name === property)?.status
  const decided = status === "verified" || status === "passed" || status === "violated"
  const wish = `${report.scenario} ${isNot ? "not " : ""}to ${property === undefined ? "hold" : `violate ${property}`}`
  return {
    pass: decided ? (status === "violated") === (property !== undefined) : isNot,
    message: () => `expected ${wish}, but it is ${status ?? "not in the report"}\n\n${renderText(report)}`,
  }
}

expect.extend({
  toHold(received: unknown) {
    return match(received, this.isNot, undefined)
  },
  toViolate(received: unknown, property: string) {
    return match(received, this.isNot, String(property))
  },
})

export interface TestOptions {
  /** The property that the scenario has to violate. Without it, the scenario has to hold. */
  readonly violates?: string
  /** The default is all three. */
  readonly interpreters?: ReadonlyArray<Report["interpreter"]>
  /** In milliseconds, for each test. */
  readonly timeout?: number
}

const LAYERS = { symbolic: Symbolic.layer(), deterministic: Deterministic.layer(), threads: Threads.layer() }

/** Declares one test for each interpreter. A test is skipped if its interpreter can decide nothing that is asked. */
export const testScenario = (scenario: Scenario, options: TestOptions = {}): void => {
  const { violates, interpreters = ["symbolic", "deterministic", "threads"], timeout = 120_000 } = options
  describe(`${scenario.name} ${violates === undefined ? "holds" : `violates ${violates}`}`, () => {
    for (const name of interpreters) {
      it(name, { timeout }, async ({ skip, signal }) => {
        if (name !== "symbolic" && progressNamed(violates ?? "") !== undefined) skip("no finite run can violate it")
        const report = await run(scenario, LAYERS[name], violates, signal)
        const { properties } = report
        if (properties.length > 0 && properties.every(({ status }) => status === "skipped")) skip(properties[0].reason)
        if (violates === undefined) expect(report).toHold()
        else expect(report).toViolate(violates)
      })
    }
  })
}
