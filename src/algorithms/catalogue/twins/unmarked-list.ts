import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { compareAndSet, Heap, type Pointer, Register, read } from "../../../dsl/index.ts"
import type { NumberSet } from "../../harris-list.ts"

interface ListNode {
  key: number
  next: Pointer<ListNode> | null
}

const Node = Heap.make<ListNode>("node", (pointer) => ({ key: Schema.Finite, next: Schema.NullOr(pointer) }))
const head = Register.make("head", Schema.NullOr(Node.pointer), null)

const find = Effect.fnUntraced(function* (key: number) {
  retry: while (true) {
    let prev = head
    let cur = yield* read(prev)
    while (cur !== null) {
      const next = yield* read(cur.next)
      const curKey = yield* read(cur.key)
      if ((yield* read(prev)) !== cur) continue retry
      if (curKey === key) return { found: true, prev, cur, next }
      if (curKey > key) break
      prev = cur.next
      cur = next
    }
    return { found: false, prev, cur, next: null }
  }
})

/** Harris's list without its marks. A node can be unlinked just as another is linked behind it, which is then lost. */
export const unmarkedList: NumberSet = {
  add: Effect.fnUntraced(function* (key: number) {
    while (true) {
      const { found, prev, cur } = yield* find(key)
      if (found) return false
      if (yield* compareAndSet(prev, cur, yield* Node.alloc({ key, next: cur }))) return true
    }
  }),
  remove: Effect.fnUntraced(function* (key: number) {
    while (true) {
      const { found, prev, cur, next } = yield* find(key)
      if (!found) return false
      if (yield* compareAndSet(prev, cur, next)) return true
    }
  }),
  contains: (key) => Effect.map(find(key), ({ found }) => found),
}
