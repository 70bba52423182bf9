import { Effect, Schema } from "effect"
import { compareAndSet, Heap, Item, type Pointer, Property, Register, read, Scenario, Spec, write } from "waitfree"

interface Node {
  value: Item
  next: Pointer<Node> | null
}

const Node = Heap.make<Node>("node", (pointer) => ({ value: Item.schema, next: Schema.NullOr(pointer) }))
const top = Register.make("top", Schema.NullOr(Node.pointer), null)

const push = Effect.fnUntraced(function* (value: Item) {
  const node = yield* Node.alloc({ value, next: null })
  while (true) {
    const first = yield* read(top)
    yield* write(node.next, first)
    if (yield* compareAndSet(top, first, node)) return
  }
})

const pop = Effect.gen(function* () {
  while (true) {
    const first = yield* read(top)
    if (first === null) return null
    const next = yield* read(first.next)
    if (yield* compareAndSet(top, first, next)) return yield* read(first.value)
  }
})

export default (n: number) =>
  Scenario.object({
    name: "treiber",
    processes: n,
    spec: Spec.stack(),
    operations: { push: { run: push, input: "item" }, pop },
    properties: [Property.lockFree, Property.waitFree],
  })
