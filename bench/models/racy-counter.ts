import * as Schema from "effect/Schema"
import { again, done, loop, Property, Register, read, Scenario, write } from "waitfree"

const count = Register.make("count", Schema.Int, 0)

/** Three processes each add 1, `rounds` times, with no lock. Updates get lost, but the count ends at 2 or more. */
export default (rounds: number): Scenario => {
  const incrementer = loop(0, function* (round) {
    if (round === rounds) return done()
    yield* write(count, (yield* read(count)) + 1)
    return again(round + 1)
  })
  return Scenario.make({
    name: "racy-counter",
    processes: [incrementer, incrementer, incrementer],
    properties: [Property.atEnd("at-least-two", ({ value }) => value(count) >= 2)],
  })
}
