import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Heap, type Pointer, read, swap, write } from "../dsl/index.ts"
import type { NumberSet } from "./harris-list.ts"

interface ListNode {
  key: number
  next: Pointer<ListNode>
  marked: boolean
  locked: boolean
}

/**
 * The lazy list of Heller and others. `add` and `remove` lock two nodes, and then check that they are still neighbours.
 * `contains` takes no lock, and is wait-free over a bounded set of keys.
 */
export const makeLazyList = (name: string): NumberSet => {
  const Node = Heap.make<ListNode>(`${name}.node`, (pointer) => ({
    key: Schema.Number,
    next: pointer,
    marked: Schema.Boolean,
    locked: Schema.Boolean,
  }))
  const clear = { marked: false, locked: false }
  const tail = Node.initial(`${name}.tail`, (itself) => ({ key: Number.POSITIVE_INFINITY, next: itself, ...clear }))
  const head = Node.initial(`${name}.head`, { key: Number.NEGATIVE_INFINITY, next: tail, ...clear })

  const unlock = Effect.fnUntraced(function* (pred: Pointer<ListNode>, curr: Pointer<ListNode>) {
    yield* write(curr.locked, false)
    yield* write(pred.locked, false)
  })

  /** The neighbours between which `key` belongs, both locked. */
  const locate = Effect.fnUntraced(function* (key: number) {
    while (true) {
      let pred = head
      let curr = yield* read(pred.next)
      while ((yield* read(curr.key)) < key) {
        pred = curr
        curr = yield* read(curr.next)
      }
      while (yield* swap(pred.locked, true));
      while (yield* swap(curr.locked, true));
      if (!(yield* read(pred.marked)) && !(yield* read(curr.marked)) && (yield* read(pred.next)) === curr)
        return [pred, curr] as const
      yield* unlock(pred, curr)
    }
  })

  return {
    add: Effect.fnUntraced(function* (key: number) {
      const [pred, curr] = yield* locate(key)
      const isNew = (yield* read(curr.key)) !== key
      if (isNew) yield* write(pred.next, yield* Node.alloc({ key, next: curr, ...clear }))
      yield* unlock(pred, curr)
      return isNew
    }),
    remove: Effect.fnUntraced(function* (key: number) {
      const [pred, curr] = yield* locate(key)
      const isThere = (yield* read(curr.key)) === key
      if (isThere) {
        yield* write(curr.marked, true)
        yield* write(pred.next, yield* read(curr.next))
      }
      yield* unlock(pred, curr)
      return isThere
    }),
    contains: Effect.fnUntraced(function* (key: number) {
      let curr = head
      while ((yield* read(curr.key)) < key) curr = yield* read(curr.next)
      return (yield* read(curr.key)) === key && !(yield* read(curr.marked))
    }),
  }
}
