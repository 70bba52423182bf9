// What these programs had to build for themselves. K is the number of calls that each process makes.
import { Effect, Equal, Schema } from "effect"
import {
  again,
  choose,
  compareAndSwap,
  done,
  Local,
  loop,
  operation,
  type Register,
  read,
  type Spec,
  self,
  until,
} from "waitfree"

export const Ptr = Schema.NullOr(Schema.Int)
export type Ptr = number | null
export const env = (name: string, d: string) => process.env[name] ?? d
export const K = Number(env("K", "2"))

export const cas = <A>(r: Register<A>, expected: NoInfer<A>, next: NoInfer<A>) =>
  Effect.map(compareAndSwap(r, expected, next), (found) => Equal.equals(found, expected))

/** No swap in the library: a CAS loop, which is only lock-free. */
export const swap = <A>(r: Register<A>, v: A) =>
  loop(undefined, function* () {
    const old = yield* read(r)
    return (yield* cas(r, old, v)) ? done(old) : again()
  })

export const acquire = (r: Register<boolean>) => Effect.asVoid(until(cas(r, false, true), (ok) => ok))

/** Fresh node ids without a shared step: 10 + pid + 10 * count. */
const allocated = Local.make("allocated", Schema.Int, 0)
export const fresh = Effect.gen(function* () {
  const c = yield* Local.get(allocated)
  yield* Local.set(allocated, c + 1)
  return 10 + (yield* self) + 10 * c
})

/** Most general client: k calls, each any of ops(i). */
export type Op<R> = readonly [name: string, input: unknown, body: Effect.Effect<unknown, never, R>]
export const mgc = <R>(k: number, ops: (i: number) => ReadonlyArray<Op<R>>) =>
  Effect.gen(function* () {
    for (let i = 0; i < k; i++) {
      const all = ops(i)
      const [name, input, body] = all[yield* choose(all.map((_, j) => j))]
      yield* operation(name, input, body)
    }
  })
export const times = <A>(n: number, f: (i: number) => A) => Array.from({ length: n }, (_, i) => f(i))

export const setSpec: Spec<boolean> = {
  initial: false,
  partition: (_, key) => key as number,
  step: (has, name) => (name === "add" ? [true, !has] : name === "remove" ? [false, has] : [has, has]),
}
export const dequeSpec = (initial: number[] = []): Spec<ReadonlyArray<number>> => ({
  initial,
  step: (q, name, v) =>
    name === "pushRight"
      ? [[...q, v as number], null]
      : name === "pushLeft"
        ? [[v as number, ...q], null]
        : name === "popRight"
          ? [q.slice(0, -1), q.at(-1) ?? null]
          : [q.slice(1), q[0] ?? null],
})
