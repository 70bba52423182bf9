import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Allocator, Atomicity, Memory, Pointer } from "../dsl/index.ts"
import { compareAndSet, Heap, Register, read, write } from "../dsl/index.ts"

export interface Stack<A, R = Memory | Atomicity | Allocator> {
  readonly push: (value: A) => Effect.Effect<void, never, R>
  /** Gives `null` if the stack is empty. */
  readonly pop: Effect.Effect<A | null, never, R>
}

export interface StackNode<A> {
  value: A
  next: Pointer<StackNode<A>> | null
}

/** Treiber's stack. It is lock-free, and relies on garbage collection: no node is reused while anyone points to it. */
export const makeTreiberStack = <A>(name: string, schema: Schema.Schema<A>): Stack<A> => {
  const Node = Heap.make<StackNode<A>>(`${name}.node`, (pointer) => ({ value: schema, next: Schema.NullOr(pointer) }))
  const top = Register.make(`${name}.top`, Schema.NullOr(Node.pointer), null)

  return {
    push: Effect.fnUntraced(function* (value: A) {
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
        if (yield* compareAndSet(top, first, next)) return yield* read(first.value)
      }
    }),
  }
}
