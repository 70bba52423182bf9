import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Memory, Register, read, write } from "../dsl/index.ts"

export type Pair = readonly [number, number]

export interface Seqlock {
  readonly write: (pair: Pair) => Effect.Effect<void, never, Memory>
  readonly read: Effect.Effect<Pair, never, Memory>
}

/**
 * A pair that one process writes without waiting. The sequence number is odd during a write, and a reader retries until it
 * has read both halves under one even number. `isStable` is that test.
 */
export const makeSeqlock = (name: string, isStable = (sequence: number): boolean => sequence % 2 === 0): Seqlock => {
  const [sequence, first, second] = ["sequence", "first", "second"].map((part) =>
    Register.make(`${name}.${part}`, Schema.Int, 0, { writer: 0 }),
  )

  const put = Effect.fnUntraced(function* ([a, b]: Pair) {
    const before = yield* read(sequence)
    yield* write(sequence, before + 1)
    yield* write(first, a)
    yield* write(second, b)
    yield* write(sequence, before + 2)
  })

  const get = Effect.gen(function* () {
    while (true) {
      const before = yield* read(sequence)
      const pair: Pair = [yield* read(first), yield* read(second)]
      if ((yield* read(sequence)) === before && isStable(before)) return pair
    }
  })

  return { write: put, read: get }
}
