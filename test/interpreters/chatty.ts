import { Effect } from "effect"
import { Property, read, Scenario, write } from "../../src/index.ts"
import { x } from "../support/programs.ts"

const increment = Effect.gen(function* () {
  console.log("starting")
  const seen = yield* read(x)
  console.log("saw <b>%d</b>", seen)
  yield* write(x, seen + 1)
  yield* Effect.log("wrote", seen + 1)
  yield* Effect.logDebug("details")
})

export const chatty = Scenario.make({
  name: "chatty",
  source: import.meta.url,
  processes: [increment, increment],
  properties: [Property.atEnd("both-counted", ({ value }) => value(x) === 2)],
})
