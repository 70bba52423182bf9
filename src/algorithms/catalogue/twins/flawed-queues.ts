import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Atomicity, Memory, ReadModifyWrite } from "../../../dsl/index.ts"
import { compareAndSet, fetchAndAdd, Heap, Item, Register, read, swap, write } from "../../../dsl/index.ts"
import type { Queue, QueueNode } from "../../ms-queue.ts"

const Node = Heap.make<QueueNode<Item>>("node", (pointer) => ({
  value: Schema.NullOr(Item.schema),
  next: Schema.NullOr(pointer),
}))
const dummy = Node.initial("dummy", { value: null, next: null })
const Head = Register.make("head", Node.pointer, dummy)
const Tail = Register.make("tail", Node.pointer, dummy)

/** Michael and Scott's queue, in which whoever finds the tail lagging just tries again. */
export const unhelpfulQueue: Queue<Item> = {
  enqueue: Effect.fnUntraced(function* (value: Item) {
    const node = yield* Node.alloc({ value, next: null })
    while (true) {
      const tail = yield* read(Tail)
      if (yield* compareAndSet(tail.next, null, node)) return yield* write(Tail, node)
    }
  }),
  dequeue: Effect.gen(function* () {
    while (true) {
      const head = yield* read(Head)
      const tail = yield* read(Tail)
      const next = yield* read(head.next)
      if (next === null) return null
      if (head === tail) continue
      const value = yield* read(next.value)
      if (yield* compareAndSet(Head, head, next)) return value
    }
  }),
}

const back = Register.make("back", Schema.Int, 0)
const items = Register.array("items", Schema.NullOr(Item.schema), null)

/** Herlihy and Wing's queue, whose dequeue answers "empty" after one sweep. */
export const oneSweepQueue: Queue<Item, Memory | Atomicity | ReadModifyWrite> = {
  enqueue: Effect.fnUntraced(function* (value: Item) {
    const i = yield* fetchAndAdd(back, 1)
    yield* write(items.at(i), value)
  }),
  dequeue: Effect.gen(function* () {
    const range = yield* read(back)
    for (let i = 0; i < range; i++) {
      const value = yield* swap(items.at(i), null)
      if (value !== null) return value
    }
    return null
  }),
}
