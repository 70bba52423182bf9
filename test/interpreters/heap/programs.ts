import { Effect, Schema } from "effect"
import { makeMichaelScottQueue } from "../../../src/algorithms/index.ts"
import { atomically, compareAndSet, Heap, Property, Register, read, Scenario, write } from "../../../src/index.ts"

export const Node = Heap.make("node", (pointer) => ({ value: Schema.Int, next: Schema.NullOr(pointer) }))
export const top = Register.make("top", Schema.NullOr(Node.pointer), null)
export const sentinel = Node.initial("sentinel", { value: 0, next: null })
export const fresh = (value = 0, next = null) => Node.alloc({ value, next })

const scenario = (name, processes, properties) =>
  Scenario.make({ name, processes, properties, source: import.meta.url })
const allTrue = Property.atEnd("all-true", ({ results }) => results.every((result) => result === true))

const link = Register.make("link", Schema.Struct({ to: Schema.NullOr(Node.pointer), mark: Schema.Boolean }), {
  to: sentinel,
  mark: false,
})

/** Each holds on every interpreter. */
export const identities = scenario(
  "identities",
  [
    Effect.gen(function* () {
      const [one, other] = [yield* fresh(1), yield* fresh(1)]
      yield* write(one.next, other)
      yield* write(top, one)
      const found = yield* read(top)
      const first = (yield* read(link)).to
      yield* write(link, { to: one, mark: false })
      return (
        found === one &&
        one !== other &&
        found.next === one.next &&
        first === sentinel &&
        (yield* read(found.next)) === other &&
        !(yield* compareAndSet(link, { to: other, mark: false }, { to: null, mark: true })) &&
        (yield* compareAndSet(link, { to: found, mark: false }, { to: null, mark: true })) &&
        (yield* atomically(Effect.andThen(write(other.value, 5), read(other.value)))) === 5
      )
    }),
    Effect.succeed(true),
  ],
  [allTrue, Property.atEnd("walks", ({ value }) => value(value(value(top).next).value) === 5), Property.memorySafe],
)

export const staleRead = scenario(
  "stale-read",
  [
    Effect.gen(function* () {
      const node = yield* fresh(7)
      yield* Node.free(node)
      return (yield* read(node.value)) === 7
    }),
  ],
  [allTrue, Property.memorySafe],
)

export const doubleFree = scenario("double-free", [Node.free(sentinel), Node.free(sentinel)], [Property.memorySafe])

export const reuse = scenario(
  "reuse",
  [
    Effect.gen(function* () {
      const old = yield* fresh(1)
      yield* Node.free(old)
      const node = yield* fresh(2)
      return [node === old, yield* read(old.value)]
    }),
  ],
  [],
)

const TURNS = 120_000
const queue = makeMichaelScottQueue("q", Schema.Int)

const churning = Effect.gen(function* () {
  let sum = 0
  for (let i = 0; i < TURNS; i++) {
    yield* queue.enqueue(i)
    sum += yield* queue.dequeue
  }
  return sum
})

/** Its nodes would take 30 MB. */
export const longQueue = scenario(
  "long-queue",
  [churning, churning],
  [Property.atEnd("nothing-lost", ({ results }) => results[0] + results[1] === TURNS * (TURNS - 1))],
)

const rings = Effect.gen(function* () {
  for (let i = 0; i < TURNS; i++) {
    const node = yield* fresh(i)
    yield* write(node.next, yield* fresh(i, node))
  }
})

/** Its garbage is in cycles, and it comes back to a sentinel that it has long left alone. */
export const longRings = scenario(
  "long-rings",
  [
    Effect.gen(function* () {
      yield* write(sentinel.next, yield* fresh(42))
      yield* rings
      return (yield* read((yield* read(sentinel.next)).value)) === 42
    }),
  ],
  [allTrue],
)
