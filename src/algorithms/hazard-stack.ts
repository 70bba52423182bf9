import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Allocator, Atomicity, Identity, Memory, Pointer } from "../dsl/index.ts"
import { compareAndSet, Heap, Local, Register, read, self, write } from "../dsl/index.ts"
import { collect } from "./collect.ts"
import type { Stack, StackNode } from "./treiber-stack.ts"

/**
 * Treiber's stack with Michael's hazard pointers, for a heap without garbage collection. A popped node is freed once no
 * process has announced it, so each process keeps fewer than n waiting.
 */
export const makeHazardStack = <A>(
  name: string,
  schema: Schema.Schema<A>,
): Stack<A, Memory | Atomicity | Allocator | Identity> => {
  const Node = Heap.make<StackNode<A>>(`${name}.node`, (pointer) => ({ value: schema, next: Schema.NullOr(pointer) }))
  const top = Register.make(`${name}.top`, Schema.NullOr(Node.pointer), null)
  const hazard = Register.array(`${name}.hazard`, Schema.NullOr(Node.pointer), null, { writer: (i) => i })
  const retired = Local.make(`${name}.retired`, Schema.Array(Node.pointer), [])

  const retire = Effect.fnUntraced(function* (node: Pointer<StackNode<A>>) {
    const waiting = [...(yield* Local.get(retired)), node]
    const announced = yield* collect(hazard)
    yield* Local.set(
      retired,
      waiting.filter((each) => announced.includes(each)),
    )
    for (const each of waiting) if (!announced.includes(each)) yield* Node.free(each)
  })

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
      const mine = hazard.at(yield* self)
      while (true) {
        const first = yield* read(top)
        yield* write(mine, first)
        if (first === null) return null
        if ((yield* read(top)) !== first) continue
        const next = yield* read(first.next)
        if (!(yield* compareAndSet(top, first, next))) continue
        const value = yield* read(first.value)
        yield* write(mine, null)
        yield* retire(first)
        return value
      }
    }),
  }
}
