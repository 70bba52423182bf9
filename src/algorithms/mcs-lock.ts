import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Atomicity, Identity, Memory } from "../dsl/index.ts"
import { compareAndSet, Register, read, self, swap, write } from "../dsl/index.ts"
import type { DoorwayLock } from "./bakery.ts"

/** The queue lock of Mellor-Crummey and Scott. Each process has one node, named by its number, and spins only on that. */
export const makeMcsLock = (name: string): DoorwayLock<number | null, Memory | Identity | Atomicity> => {
  const Node = Schema.NullOr(Schema.Int)
  const tail = Register.make(`${name}.tail`, Node, null)
  const next = Register.array(`${name}.next`, Node, null)
  const locked = Register.array(`${name}.locked`, Schema.Boolean, false)

  return {
    doorway: Effect.gen(function* () {
      const i = yield* self
      yield* write(next.at(i), null)
      return yield* swap(tail, i)
    }),
    lock: Effect.fnUntraced(function* (predecessor: number | null) {
      if (predecessor === null) return
      const i = yield* self
      yield* write(locked.at(i), true)
      yield* write(next.at(predecessor), i)
      while (yield* read(locked.at(i)));
    }),
    unlock: Effect.gen(function* () {
      const i = yield* self
      let successor = yield* read(next.at(i))
      if (successor === null && (yield* compareAndSet(tail, i, null))) return
      while (successor === null) successor = yield* read(next.at(i))
      yield* write(locked.at(successor), false)
    }),
  }
}
