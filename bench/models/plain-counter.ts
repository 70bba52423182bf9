import { Effect, Schema } from "effect"
import { Property, Register, read, Scenario, self, write } from "waitfree"

const counts = Register.array("count", Schema.Int, 0)

const increment = Effect.fnUntraced(function* (i: number) {
  const seen = yield* read(counts.at(i))
  yield* write(counts.at(i), seen + 1)
})

/** Two processes that each count to n, in plain loops and helpers, which is where rewriting adds most. */
export default (n: number) => {
  const process = Effect.gen(function* () {
    const i = yield* self
    for (let k = 0; k < n; k++) yield* increment(i)
  })
  return Scenario.make({
    name: "plain-counter",
    processes: [process, process],
    properties: [Property.atEnd("counted", ({ value }) => value(counts.at(0)) === n)],
  })
}
