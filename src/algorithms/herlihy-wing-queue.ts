import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Atomicity, Memory, ReadModifyWrite } from "../dsl/index.ts"
import { fetchAndAdd, Register, read, swap, write } from "../dsl/index.ts"
import type { Queue } from "./ms-queue.ts"

/**
 * Herlihy and Wing's queue, in which no single step is where an enqueue takes effect. Enqueue is wait-free. Dequeue
 * sweeps until it finds a value, so it never gives `null`, and waits for as long as the queue is empty.
 */
export const makeHerlihyWingQueue = <A>(
  name: string,
  schema: Schema.Schema<A>,
): Queue<A, Memory | Atomicity | ReadModifyWrite> => {
  const back = Register.make(`${name}.back`, Schema.Int, 0)
  const items = Register.array(`${name}.items`, Schema.NullOr(schema), null)

  return {
    enqueue: Effect.fnUntraced(function* (value: A) {
      const i = yield* fetchAndAdd(back, 1)
      yield* write(items.at(i), value)
    }),
    dequeue: Effect.gen(function* () {
      while (true) {
        const range = yield* read(back)
        for (let i = 0; i < range; i++) {
          const value = yield* swap(items.at(i), null)
          if (value !== null) return value
        }
      }
    }),
  }
}
