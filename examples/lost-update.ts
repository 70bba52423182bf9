import { Effect, Schema } from "effect"
import { Property, Register, read, Scenario, write } from "waitfree"

const count = Register.make("count", Schema.Int, 0)

const increment = Effect.gen(function* () {
  const seen = yield* read(count)
  yield* write(count, seen + 1)
  return seen
})

export default Scenario.make({
  name: "lost-update",
  source: import.meta.url,
  processes: [increment, increment],
  properties: [Property.atEnd("both-counted", ({ value }) => value(count) === 2)],
})
