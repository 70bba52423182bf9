import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Atomicity, type Identity, type Memory, modify, Register, read, self } from "../dsl/index.ts"

export interface LoadLinked<A> {
  readonly read: Effect.Effect<A, never, Memory>
  /** Gives the value, and links this process to it. */
  readonly loadLinked: Effect.Effect<A, never, Atomicity | Identity>
  /** Stores `value` if no store has succeeded since this process's last `loadLinked`, and gives whether it did. */
  readonly storeConditional: (value: A) => Effect.Effect<boolean, never, Atomicity | Identity>
}

/** A load-linked, store-conditional register. Each call is one step, and a store never fails without cause. */
export const makeLoadLinked = <A>(name: string, schema: Schema.Schema<A>, initial: NoInfer<A>): LoadLinked<A> => {
  const R = Register.make(name, Schema.Struct({ value: schema, linked: Schema.Array(Schema.Int) }), {
    value: initial,
    linked: [],
  })
  return {
    read: Effect.map(read(R), ({ value }) => value),
    loadLinked: Effect.flatMap(self, (i) =>
      modify(R, ({ value, linked }) => [value, { value, linked: [...new Set([...linked, i])].sort((a, b) => a - b) }]),
    ),
    storeConditional: (value) =>
      Effect.flatMap(self, (i) =>
        modify(R, (old) => (old.linked.includes(i) ? [true, { value, linked: [] }] : [false, old])),
      ),
  }
}
