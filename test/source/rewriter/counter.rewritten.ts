import { Effect, Schema } from "effect"
import { compareAndSwap, operation, Property, Register, read, Scenario } from "../../../src/index.ts"

const count = Register.make("count", Schema.Int, 0)

const increment = Effect.gen(function* () {
  while (true) {
    const seen = yield* read(count)
    if ((yield* compareAndSwap(count, seen, (seen + 1) % 3)) === seen) return
  }
})

const process = Effect.gen(function* () {
  while (true) yield* operation("increment", null, increment)
})

export const modularCounter = Scenario.make({
  name: "modular-counter",
  source: import.meta.url,
  processes: [process, process],
  properties: [Property.always("small", ({ value }) => value(count) < 3), Property.lockFree, Property.waitFree],
})

export default modularCounter
