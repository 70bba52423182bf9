import { Effect, Schema } from "effect"
import { compareAndSet, Property, Register, read, Scenario, Spec } from "waitfree"

const count = Register.make("count", Schema.Int, 0)

const increment = Effect.gen(function* () {
  while (true) {
    const seen = yield* read(count)
    if (yield* compareAndSet(count, seen, seen + 1)) return
  }
})

export default (n: number) =>
  Scenario.object({
    name: "counter",
    processes: n,
    spec: Spec.counter(),
    operations: { increment, read: read(count) },
    properties: [Property.lockFree, Property.waitFree],
  })
