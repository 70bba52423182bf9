import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { atomically, Heap, Item, type Pointer, type Process, Register, read, write } from "../../../dsl/index.ts"

interface DequeNode {
  V: Item | number | null
  L: Pointer<DequeNode>
  R: Pointer<DequeNode>
}

type Link = Register<Pointer<DequeNode>>
type Two = readonly [Pointer<DequeNode>, Pointer<DequeNode>]

const Node = Heap.make<DequeNode>("node", (pointer) => ({
  V: Schema.Union([Item.schema, Schema.Int, Schema.Null]),
  L: pointer,
  R: pointer,
}))
const Dummy = Node.initial("Dummy", (itself) => ({ V: null, L: itself, R: itself }))
const hats = { L: Register.make("LeftHat", Node.pointer, Dummy), R: Register.make("RightHat", Node.pointer, Dummy) }

const dcas = (first: Link, second: Link, expected: Two, next: Two) =>
  atomically(
    Effect.gen(function* () {
      if ((yield* read(first)) !== expected[0] || (yield* read(second)) !== expected[1]) return false
      yield* write(first, next[0])
      yield* write(second, next[1])
      return true
    }),
  )

export interface DequeEnd {
  readonly push: (value: Item | number) => Process<void>
  readonly pop: Process<Item | number | null>
}

/**
 * One end of the Snark deque of Detlefs and others, where `near` is its side and `far` the other. A node whose near link
 * points to itself is dead. As printed, a pop can answer "empty" of a deque that never was, which `rechecks` mends.
 * Either way two pops can take the same node.
 */
export const snarkEnd = (near: "L" | "R", far: "L" | "R", rechecks: boolean): DequeEnd => ({
  push: Effect.fnUntraced(function* (value: Item | number) {
    const node = yield* Node.alloc({ V: value, L: Dummy, R: Dummy })
    while (true) {
      const hat = yield* read(hats[near])
      const beyond = yield* read(hat[near])
      if (beyond === hat) {
        yield* write(node[far], Dummy)
        const otherHat = yield* read(hats[far])
        if (yield* dcas(hats[near], hats[far], [hat, otherHat], [node, node])) return
      } else {
        yield* write(node[far], hat)
        if (yield* dcas(hats[near], hat[near], [hat, beyond], [node, node])) return
      }
    }
  }),
  pop: Effect.gen(function* () {
    while (true) {
      const hat = yield* read(hats[near])
      const otherHat = yield* read(hats[far])
      if ((yield* read(hat[near])) === hat) {
        if (!rechecks || (yield* read(hats[near])) === hat) return null
      } else if (hat === otherHat) {
        if (yield* dcas(hats[near], hats[far], [hat, otherHat], [Dummy, Dummy])) return yield* read(hat.V)
      } else {
        const inner = yield* read(hat[far])
        if (!(yield* dcas(hats[near], hat[far], [hat, inner], [inner, hat]))) continue
        const value = yield* read(hat.V)
        yield* write(hat[near], Dummy)
        return value
      }
    }
  }),
})
