import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Atomicity, compareAndSet, type Memory, Register, read, write } from "../dsl/index.ts"

/** An enqueue gives whether it found room, and a dequeue gives `null` if it found nothing. */
export interface BoundedQueue<A> {
  readonly enqueue: (value: A) => Effect.Effect<boolean, never, Memory | Atomicity>
  readonly dequeue: Effect.Effect<A | null, never, Memory | Atomicity>
}

/**
 * Vyukov's bounded queue. Each slot's sequence number says whose turn it is. A call fails if its slot is not ready, even
 * when the queue is neither full nor empty, since another call has claimed that slot and not yet finished with it.
 */
export const makeVyukovQueue = <A>(name: string, schema: Schema.Codec<A>, size: number): BoundedQueue<A> => {
  const sequence = Register.array(`${name}.sequence`, Schema.Int, (slot) => slot)
  const data = Register.array(`${name}.data`, Schema.NullOr(schema), null)
  const [tail, head] = ["tail", "head"].map((end) => Register.make(`${name}.${end}`, Schema.Int, 0))

  /** Takes the next position at one end, once its slot's number is `lead` ahead of it. */
  const claim = Effect.fnUntraced(function* (end: Register<number>, lead: number) {
    while (true) {
      const position = yield* read(end)
      const ahead = (yield* read(sequence.at(position % size))) - position
      if (ahead < lead) return null
      if (ahead === lead && (yield* compareAndSet(end, position, position + 1))) return position
    }
  })

  return {
    enqueue: Effect.fnUntraced(function* (value: A) {
      const position = yield* claim(tail, 0)
      if (position === null) return false
      yield* write(data.at(position % size), value)
      yield* write(sequence.at(position % size), position + 1)
      return true
    }),
    dequeue: Effect.gen(function* () {
      const position = yield* claim(head, 1)
      if (position === null) return null
      const value = yield* read(data.at(position % size))
      yield* write(sequence.at(position % size), position + size)
      return value
    }),
  }
}
