import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Allocator, Atomicity, Memory, Pointer } from "../dsl/index.ts"
import { compareAndSet, Heap, Register, read } from "../dsl/index.ts"

/** A set of finite numbers. `add` and `remove` give whether they changed it. */
export interface NumberSet {
  readonly add: (key: number) => Effect.Effect<boolean, never, Memory | Atomicity | Allocator>
  readonly remove: (key: number) => Effect.Effect<boolean, never, Memory | Atomicity | Allocator>
  readonly contains: (key: number) => Effect.Effect<boolean, never, Memory | Atomicity>
}

interface Link {
  readonly node: Pointer<ListNode> | null
  /** Whether the node that has this link is deleted. */
  readonly marked: boolean
}

interface ListNode {
  key: number
  next: Link
}

const to = (node: Link["node"]): Link => ({ node, marked: false })

/** Harris's lock-free sorted list, in Michael's form. A node is deleted by marking its link, and then unlinked by anyone. */
export const makeHarrisList = (name: string): NumberSet => {
  const linkOf = (pointer: Schema.Codec<Pointer<ListNode>>) =>
    Schema.Struct({ node: Schema.NullOr(pointer), marked: Schema.Boolean })
  const Node = Heap.make<ListNode>(`${name}.node`, (pointer) => ({ key: Schema.Finite, next: linkOf(pointer) }))
  const head: Register<Link> = Register.make(`${name}.head`, linkOf(Node.pointer), to(null))

  /** The first node whose key is at least `key`, the register that points to it, and its successor if it has the key. */
  const find = Effect.fnUntraced(function* (key: number) {
    retry: while (true) {
      let prev = head
      let cur = (yield* read(prev)).node
      while (cur !== null) {
        const next: Link = yield* read(cur.next)
        const curKey = yield* read(cur.key)
        const link = yield* read(prev)
        if (link.marked || link.node !== cur) continue retry
        if (next.marked) {
          if (!(yield* compareAndSet(prev, to(cur), to(next.node)))) continue retry
        } else if (curKey === key) return { found: true, prev, cur, next: next.node } as const
        else if (curKey > key) break
        else prev = cur.next
        cur = next.node
      }
      return { found: false, prev, cur, next: null } as const
    }
  })

  return {
    add: Effect.fnUntraced(function* (key: number) {
      while (true) {
        const { found, prev, cur } = yield* find(key)
        if (found) return false
        const node = yield* Node.alloc({ key, next: to(cur) })
        if (yield* compareAndSet(prev, to(cur), to(node))) return true
      }
    }),
    remove: Effect.fnUntraced(function* (key: number) {
      while (true) {
        const { found, prev, cur, next } = yield* find(key)
        if (!found) return false
        if (!(yield* compareAndSet(cur.next, to(next), { node: next, marked: true }))) continue
        if (!(yield* compareAndSet(prev, to(cur), to(next)))) yield* find(key)
        return true
      }
    }),
    contains: (key) => Effect.map(find(key), ({ found }) => found),
  }
}
