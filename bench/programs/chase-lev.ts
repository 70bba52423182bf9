// Chase-Lev with growth. Process 0 owns; the rest steal. V=bug: steal reads bottom before top.
import { Effect, Schema } from "effect"
import { again, done, loop, Property, Register, read, Scenario, write } from "waitfree"
import { cas, dequeSpec, env, K, mgc, Ptr, times } from "./lib.ts"

const V = env("V", "ok")
const top = Register.make("top", Schema.Int, 0)
const bottom = Register.make("bottom", Schema.Int, 0, { writer: 0 })
const size = Register.make("size", Schema.Int, 2, { writer: 0 }) // the size names the active array
const cells = Register.array("cell", Ptr, null)
const slot = (a: number, i: number) => cells.at(a, i % a)
const push = Effect.fnUntraced(function* (v: number) {
  const b = yield* read(bottom),
    t = yield* read(top)
  let a = yield* read(size)
  if (b - t >= a - 1) {
    for (let i = t; i < b; i++) yield* write(slot(2 * a, i), yield* read(slot(a, i)))
    yield* write(size, (a *= 2))
  }
  yield* write(slot(a, b), v)
  yield* write(bottom, b + 1)
})
const take = Effect.gen(function* () {
  const b = (yield* read(bottom)) - 1,
    a = yield* read(size)
  yield* write(bottom, b)
  const t = yield* read(top)
  if (b < t) {
    yield* write(bottom, t)
    return null
  }
  const v = yield* read(slot(a, b))
  if (b > t) return v
  const won = yield* cas(top, t, t + 1)
  yield* write(bottom, t + 1)
  return won ? v : null
})
const steal = loop(undefined, function* () {
  // ABORT is retried: a spec cannot say "may abort"
  let t, b
  if (V === "bug") {
    b = yield* read(bottom)
    t = yield* read(top)
  } else {
    t = yield* read(top)
    b = yield* read(bottom)
  }
  const a = yield* read(size)
  if (b <= t) return done(null)
  const v = yield* read(slot(a, t))
  return (yield* cas(top, t, t + 1)) ? done(v) : again()
})
const thief = mgc(Number(env("S", "2")), () => [["popLeft", null, steal]])
export default (n: number) =>
  Scenario.make({
    name: "chase-lev",
    processes: [
      mgc(K, (i) => [
        ["pushRight", i, push(i)],
        ["popRight", null, take],
      ]),
      ...times(n - 1, () => thief),
    ],
    properties: [Property.linearizable(dequeSpec())],
  })
