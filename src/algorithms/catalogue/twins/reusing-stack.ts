import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { compareAndSet, Heap, Item, Register, read, write } from "../../../dsl/index.ts"
import type { Stack, StackNode } from "../../treiber-stack.ts"

const Node = Heap.make<StackNode<Item>>("node", (pointer) => ({ value: Item.schema, next: Schema.NullOr(pointer) }))
const top = Register.make("top", Schema.NullOr(Node.pointer), null)

/** Treiber's stack, freeing each node as it pops it. The same pointer can then come back to the top with another successor. */
export const reusingStack: Stack<Item> = {
  push: Effect.fnUntraced(function* (value: Item) {
    const node = yield* Node.alloc({ value, next: null })
    while (true) {
      const first = yield* read(top)
      yield* write(node.next, first)
      if (yield* compareAndSet(top, first, node)) return
    }
  }),
  pop: Effect.gen(function* () {
    while (true) {
      const first = yield* read(top)
      if (first === null) return null
      const next = yield* read(first.next)
      if (!(yield* compareAndSet(top, first, next))) continue
      const value = yield* read(first.value)
      yield* Node.free(first)
      return value
    }
  }),
}
