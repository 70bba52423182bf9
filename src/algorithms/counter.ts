import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Atomicity, Identity, Memory, ReadModifyWrite } from "../dsl/index.ts"
import { compareAndSet, fetchAndAdd, Local, Register, read, self, write } from "../dsl/index.ts"
import { byRow, sumOf } from "./collect.ts"

/** A linearizable counter that only goes up. */
export interface Counter<R> {
  readonly read: Effect.Effect<number, never, R>
  readonly increment: Effect.Effect<void, never, R>
}

/** One step for each call. It is anonymous. */
export const makeAtomicCounter = (name: string): Counter<Memory | ReadModifyWrite> => {
  const count = Register.make(name, Schema.Int, 0)
  return { read: read(count), increment: Effect.asVoid(fetchAndAdd(count, 1)) }
}

/** One single-writer register for each process. An increment takes one step, and a read takes n. */
export const makeRegisterCounter = (name: string): Counter<Memory | Identity> => {
  const counts = Register.array(name, Schema.Int, 0, byRow)
  const own = Local.make(`${name}.own`, Schema.Int, 0)
  return {
    read: sumOf(counts),
    increment: Effect.gen(function* () {
      const count = (yield* Local.get(own)) + 1
      yield* Local.set(own, count)
      yield* write(counts.at(yield* self), count)
    }),
  }
}

/** Retries a compare-and-set. It is anonymous, and only lock-free. */
export const makeCasCounter = (name: string): Counter<Memory | Atomicity> => {
  const count = Register.make(name, Schema.Int, 0)
  return {
    read: read(count),
    increment: Effect.gen(function* () {
      while (true) {
        const seen = yield* read(count)
        if (yield* compareAndSet(count, seen, seen + 1)) return
      }
    }),
  }
}
