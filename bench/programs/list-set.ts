// V=hm (Harris-Michael) | nomark (unlink without marking: lost insert) | lazy | lazy-novalidate. Keys 1..2.
import { Effect, Schema } from "effect"
import { again, done, loop, Property, Register, read, Scenario, write } from "waitfree"
import { acquire, cas, env, fresh, K, mgc, setSpec, times } from "./lib.ts"

const V = env("V", "hm")
const HEAD = 0,
  TAIL = 1
const key = Register.array("key", Schema.Int, (n) => (n === TAIL ? 99 : 0))
const link = Register.array("link", Schema.Struct({ to: Schema.Int, marked: Schema.Boolean }), {
  to: TAIL,
  marked: false,
})
const to = (n: number, marked = false) => ({ to: n, marked })

const find = (k: number) =>
  loop(HEAD, function* (start) {
    return yield* Effect.gen(function* () {
      const first = (yield* read(link.at(start))).to
      const r = yield* loop({ prev: start, cur: first }, function* ({ prev, cur }) {
        const nx = yield* read(link.at(cur))
        if (nx.marked) return (yield* cas(link.at(prev), to(cur), to(nx.to))) ? again({ prev, cur: nx.to }) : done(null)
        const ck = yield* read(key.at(cur))
        return ck >= k ? done({ prev, cur, next: nx.to, found: ck === k }) : again({ prev: cur, cur: nx.to })
      })
      return r === null ? again(HEAD) : done(r)
    })
  })
const hm = {
  add: Effect.fnUntraced(function* (k: number) {
    const n = yield* fresh
    yield* write(key.at(n), k)
    return yield* loop(undefined, function* () {
      const { prev, cur, found } = yield* find(k)
      if (found) return done(false)
      yield* write(link.at(n), to(cur))
      return (yield* cas(link.at(prev), to(cur), to(n))) ? done(true) : again()
    })
  }),
  remove: (k: number) =>
    loop(undefined, function* () {
      const { prev, cur, next, found } = yield* find(k)
      if (!found) return done(false)
      if (V === "nomark") return (yield* cas(link.at(prev), to(cur), to(next))) ? done(true) : again()
      if (!(yield* cas(link.at(cur), to(next), to(next, true)))) return again()
      yield* cas(link.at(prev), to(cur), to(next))
      return done(true)
    }),
  contains: (k: number) => Effect.map(find(k), (r) => r.found),
}

const next = Register.array("next", Schema.Int, TAIL)
const marked = Register.array("marked", Schema.Boolean, false)
const locked = Register.array("locked", Schema.Boolean, false)
const locate = (k: number) =>
  loop(HEAD, function* (prev) {
    const cur = yield* read(next.at(prev))
    const ck = yield* read(key.at(cur))
    return ck >= k ? done({ prev, cur, found: ck === k }) : again(cur)
  })
const lazyUpdate = (k: number, add: boolean) =>
  loop(undefined, function* () {
    const { prev, cur, found } = yield* locate(k)
    yield* acquire(locked.at(prev))
    yield* acquire(locked.at(cur))
    const valid =
      (V === "lazy-novalidate" || (!(yield* read(marked.at(prev))) && !(yield* read(marked.at(cur))))) &&
      (yield* read(next.at(prev))) === cur
    if (valid && add && !found) {
      const n = yield* fresh
      yield* write(key.at(n), k)
      yield* write(next.at(n), cur)
      yield* write(next.at(prev), n)
    } else if (valid && !add && found) {
      yield* write(marked.at(cur), true)
      yield* write(next.at(prev), yield* read(next.at(cur)))
    }
    yield* write(locked.at(cur), false)
    yield* write(locked.at(prev), false)
    return valid ? done(add !== found) : again()
  })
const lazy = {
  add: (k: number) => lazyUpdate(k, true),
  remove: (k: number) => lazyUpdate(k, false),
  contains: Effect.fnUntraced(function* (k: number) {
    const { cur, found } = yield* locate(k)
    return found && !(yield* read(marked.at(cur)))
  }),
}
const set = V.startsWith("lazy") ? lazy : hm
const client = mgc(K, () =>
  [1, 2].flatMap((k) => (["add", "remove", "contains"] as const).map((op) => [op, k, set[op](k)] as const)),
)
export default (n: number) =>
  Scenario.make({ name: `set-${V}`, processes: times(n, () => client), properties: [Property.linearizable(setSpec)] })
