import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Allocator, Atomicity, Memory, Pointer } from "../dsl/index.ts"
import { compareAndSet, Heap, Register, read } from "../dsl/index.ts"

export interface Queue<A, R = Memory | Atomicity | Allocator> {
  readonly enqueue: (value: A) => Effect.Effect<void, never, R>
  /** Gives `null` if the queue is empty. */
  readonly dequeue: Effect.Effect<A | null, never, R>
}

export interface QueueNode<A> {
  value: A | null
  next: Pointer<QueueNode<A>> | null
}

/**
 * Michael and Scott's queue. It is lock-free, because whoever finds the tail lagging advances it. With garbage
 * collection it needs none of the paper's counters.
 */
export const makeMichaelScottQueue = <A>(name: string, schema: Schema.Schema<A>): Queue<A> => {
  const Node = Heap.make<QueueNode<A>>(`${name}.node`, (pointer) => ({
    value: Schema.NullOr(schema),
    next: Schema.NullOr(pointer),
  }))
  const dummy = Node.initial(`${name}.dummy`, { value: null, next: null })
  const Head = Register.make(`${name}.head`, Node.pointer, dummy)
  const Tail = Register.make(`${name}.tail`, Node.pointer, dummy)

  return {
    enqueue: Effect.fnUntraced(function* (value: A) {
      const node = yield* Node.alloc({ value, next: null })
      while (true) {
        const tail = yield* read(Tail)
        const next = yield* read(tail.next)
        if (tail !== (yield* read(Tail))) continue
        if (next !== null) yield* compareAndSet(Tail, tail, next)
        else if (yield* compareAndSet(tail.next, null, node)) return void (yield* compareAndSet(Tail, tail, node))
      }
    }),
    dequeue: Effect.gen(function* () {
      while (true) {
        const head = yield* read(Head)
        const tail = yield* read(Tail)
        const next = yield* read(head.next)
        if (head !== (yield* read(Head))) continue
        if (next === null) return null
        if (head === tail) yield* compareAndSet(Tail, tail, next)
        else {
          const value = yield* read(next.value)
          if (yield* compareAndSet(Head, head, next)) return value
        }
      }
    }),
  }
}
