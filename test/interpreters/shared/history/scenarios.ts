import { Effect } from "effect"
import { background, forever, operation, Property, read, Scenario, until, write } from "../../../../src/index.ts"
import { x, y } from "../../../support/programs.ts"

const source = import.meta.url

export const nested = Scenario.make({
  name: "nested",
  source,
  processes: [operation("outer", null, Effect.andThen(operation("inner", null, write(x, 1)), write(x, 2)))],
  properties: [Property.monitor("anything", { initial: null, step: (state) => state })],
})

/** Process 0 returns at once, and its task writes on until it sees that the other has returned too. */
export const lateWrites = Scenario.make({
  name: "late-writes",
  source,
  processes: [background(forever(write(x, 1))), Effect.andThen(until(read(x), Boolean), write(y, 1))],
  properties: [Property.atEnd("set", ({ value }) => value(x) === 1)],
})
