import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Atomicity, Identity, Memory } from "../dsl/index.ts"
import { processCount, Register, read, self, swap, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"

/** Wait-free consensus from `swap`. It gives `propose`. It serves two processes: a third cannot tell who won. */
export const makeSwapConsensus = <A>(
  name: string,
  schema: Schema.Schema<A>,
): ((value: A) => Effect.Effect<A, never, Memory | Identity | Atomicity>) => {
  const announced = Register.array(`${name}.announced`, Schema.NullOr(Schema.Struct({ value: schema })), null, byRow)
  const taken = Register.make(`${name}.taken`, Schema.Boolean, false)

  return Effect.fnUntraced(function* (value: A) {
    const [i, n] = [yield* self, yield* processCount]
    yield* write(announced.at(i), { value })
    if (!(yield* swap(taken, true))) return value
    for (let j = 0; j < n; j++) {
      const other = j === i ? null : yield* read(announced.at(j))
      if (other !== null) return other.value
    }
    throw new Error("a process may propose only once")
  })
}
