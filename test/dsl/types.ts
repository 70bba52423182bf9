// This file is compiled, not run. Each @ts-expect-error is itself an error unless the line below it fails to compile.
import { Effect, Schema } from "effect"
import {
  again,
  ContentionManager,
  check,
  compareAndSwap,
  done,
  fetchAndAdd,
  Heap,
  type Identity,
  Input,
  Item,
  Local,
  loop,
  type Memory,
  type Omega,
  type Pointer,
  Property,
  Register,
  read,
  Scenario,
  Snapshot,
  Spec,
  Stamp,
  self,
  timestamp,
  until,
  update,
  write,
} from "waitfree"
import { makeAnonymousSnapshot, makeSplitter, managed, omegaManager, timestampManager } from "waitfree/algorithms"

const count = Register.make("count", Schema.Int, 0)
const name = Register.make("name", Schema.NullOr(Schema.String), null)

export const reading: Effect.Effect<number, never, Memory> = read(count)
export const narrowed: Effect.Effect<string, never, Memory> = until(read(name), (value) => value !== null)
export const counted: Effect.Effect<string, never, Memory | Identity> = loop(0, function* (i) {
  yield* write(count, i + (yield* self))
  return i < 3 ? again(i + 1) : done("finished")
})
export const chosen: Effect.Effect<number, never, Memory> = loop(0, (i) =>
  i > 2 ? Effect.succeed(done(i)) : Effect.as(write(count, i), again(i + 1)),
)

// @ts-expect-error a wrong initial value
Register.make("wrong", Schema.Int, "0")
// @ts-expect-error a wrong value
write(count, "1")
// @ts-expect-error ⊥ where the Schema has none
write(count, null)
// @ts-expect-error a wrong value to swap in
compareAndSwap(count, 0, "1")
// @ts-expect-error only numbers can be added to
fetchAndAdd(name, 1)
// @ts-expect-error a wrong component
update(Snapshot.make("s", Schema.Int, 0), "1")
// @ts-expect-error a Local is not a register
read(Local.make("l", Schema.Int, 0))
// @ts-expect-error the next state has the wrong type
loop(0, () => Effect.succeed(again("1")))

// @ts-expect-error the splitter is not anonymous
export const anonymous: Effect.Effect<unknown, never, Memory> = makeSplitter("s")
export const reallyAnonymous: Effect.Effect<unknown, never, Memory> = makeAnonymousSnapshot("s", Schema.Int, 0, 2).scan
// @ts-expect-error a swap needs more than Memory
export const swapping: Effect.Effect<number, never, Memory> = compareAndSwap(count, 0, 1)

// @ts-expect-error no manager has been chosen
Scenario.make({ name: "s", processes: [ContentionManager.try], properties: [] })
// @ts-expect-error nor here
Scenario.make({ name: "s", processes: [managed(reading)], properties: [] })
export const underOmega: Effect.Effect<number, never, Memory | Identity | Omega> = Effect.provide(
  managed(reading),
  omegaManager,
)
// @ts-expect-error the timestamp manager needs ◇P and stamps, not Ω
export const underStamps: Effect.Effect<number, never, Memory | Identity | Omega> = Effect.provide(
  managed(reading),
  timestampManager,
)

const scenario = Scenario.make({
  name: "s",
  processes: [reading, reading],
  properties: [
    Property.atEnd("typed", ({ results, value }) => (results[0] ?? 0) + value(count) > 0),
    // @ts-expect-error these processes return numbers
    Property.atEnd("mistyped", ({ results }) => results[0] === "stop"),
    Property.waitFree,
  ],
})
// @ts-expect-error no interpreter has been chosen
Effect.runPromise(check(scenario))

Effect.map(timestamp, (stamp) => {
  // @ts-expect-error a stamp is not a number
  write(count, stamp)
  return Stamp.order(stamp, stamp)
})

Scenario.forAll(["a", "b"], ([a, b]) => {
  // @ts-expect-error an input has no arithmetic
  a + 1
  // @ts-expect-error nor can it be compared with a number
  a > 0
  // @ts-expect-error nor stored as one
  write(count, a)
  // @ts-expect-error nor compared with a stamp
  Stamp.order(a, b)
  return Scenario.make({ name: "s", processes: [Effect.succeed(Input.order(a, b))], properties: [] })
})

interface Node {
  value: Item
  next: Pointer<Node> | null
}
const Node = Heap.make<Node>("node", (pointer) => ({ value: Item.schema, next: Schema.NullOr(pointer) }))
// @ts-expect-error a field has no Schema
Heap.make<Node>("node", () => ({ value: Item.schema }))

Scenario.object({
  name: "s",
  processes: 2,
  spec: Spec.set(),
  operations: {
    add: { run: (key) => write(count, key + 1), input: [1, 2] },
    push: {
      input: "item",
      run: (item) =>
        Effect.flatMap(Node.alloc({ value: item, next: null }), (node) => {
          // @ts-expect-error an item has no arithmetic
          item + 1
          // @ts-expect-error a pointer is no index
          ;[1, 2][node]
          // @ts-expect-error nor an item
          write(node.value, node)
          // @ts-expect-error a field is written with write
          node.next = null
          return write(node.next, node)
        }),
    },
    // @ts-expect-error its inputs are numbers
    remove: { run: (_: string) => reading, input: [1, 2] },
    contains: reading,
  },
})

Scenario.object({
  name: "with no spec, an Effect for run, and inputs that are arrays",
  processes: 2,
  operations: {
    get: { run: reading, by: [0] },
    sum: { run: (pair: Array<number>) => write(count, pair[0] + pair[1]), input: [[0, 1]] },
    fail: Effect.fail("empty"),
  },
})
