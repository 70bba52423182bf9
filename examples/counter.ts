import { Effect, Schema } from "effect"
import { compareAndSwap, operation, Property, Register, read, Scenario } from "waitfree"

const count = Register.make("count", Schema.Int, 0)

const increment = Effect.gen(function* () {
  while (true) {
    const seen = yield* read(count)
    if ((yield* compareAndSwap(count, seen, seen + 1)) === seen) return
  }
})

const process = Effect.gen(function* () {
  while (true) yield* operation("increment", null, increment)
})

export default Scenario.make({
  name: "counter",
  source: import.meta.url,
  processes: [process, process],
  properties: [Property.lockFree, Property.waitFree],
})
