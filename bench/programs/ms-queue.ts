// Michael-Scott queue with GC. V=nohelp: nobody helps the tail (blocking).
import { Effect, Schema } from "effect"
import { again, done, loop, Property, Register, read, Scenario, Spec, write } from "waitfree"
import { cas, env, fresh, K, mgc, Ptr, times } from "./lib.ts"

const V = env("V", "ok")
const head = Register.make("head", Schema.Int, 0)
const tail = Register.make("tail", Schema.Int, 0)
const val = Register.array("val", Schema.Int, 0)
const next = Register.array("next", Ptr, null)
export const enqueue = Effect.fnUntraced(function* (v: number) {
  const n = yield* fresh
  yield* write(val.at(n), v)
  const t = yield* loop(undefined, function* () {
    const t = yield* read(tail)
    const nx = yield* read(next.at(t))
    if (t !== (yield* read(tail))) return again()
    if (nx !== null) {
      if (V !== "nohelp") yield* cas(tail, t, nx)
      return again()
    }
    return (yield* cas(next.at(t), null, n)) ? done(t) : again()
  })
  yield* cas(tail, t, n)
})
export const dequeue = loop(undefined, function* () {
  const h = yield* read(head)
  const t = yield* read(tail)
  const nx = yield* read(next.at(h))
  if (h !== (yield* read(head))) return again()
  if (h === t) {
    if (nx === null) return done(null)
    if (V !== "nohelp") yield* cas(tail, t, nx)
    return again()
  }
  const v = yield* read(val.at(nx!))
  return (yield* cas(head, h, nx!)) ? done(v) : again()
})
export default (n: number) =>
  Scenario.make({
    name: "ms-queue",
    processes: times(n, (p) =>
      mgc(K, (i) => [
        ["enqueue", 10 * p + i, enqueue(10 * p + i)],
        ["dequeue", null, dequeue],
      ]),
    ),
    properties: [Property.linearizable(Spec.queue())],
  })
