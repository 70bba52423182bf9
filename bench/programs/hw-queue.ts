// Herlihy-Wing queue. V=total: dequeue returns null after one empty pass (known not linearizable).
import { Effect, Schema } from "effect"
import { again, done, fetchAndAdd, loop, Property, Register, read, Scenario, Spec, write } from "waitfree"
import { env, K, mgc, Ptr, swap, times } from "./lib.ts"

const back = Register.make("back", Schema.Int, 0)
const items = Register.array("items", Ptr, null)
const enqueue = Effect.fnUntraced(function* (v: number) {
  yield* write(items.at(yield* fetchAndAdd(back, 1)), v)
})
const dequeue = loop(undefined, function* () {
  const range = yield* read(back)
  for (let i = 0; i < range; i++) {
    const x = yield* swap(items.at(i), null)
    if (x !== null) return done(x)
  }
  return env("V", "") === "total" ? done(null) : again()
})
export default (n: number) =>
  Scenario.make({
    name: "hw-queue",
    processes: times(n, (p) =>
      mgc(K, (i) => [
        ["enqueue", 10 * p + i, enqueue(10 * p + i)],
        ["dequeue", null, dequeue],
      ]),
    ),
    properties: [Property.linearizable(Spec.queue())],
  })
