import * as Schema from "effect/Schema"
import { Register, type RegisterArray } from "./register.ts"

interface Entry<A> {
  readonly count: number
  readonly value: A
  readonly view: ReadonlyArray<A>
}

/** Where a snapshot object that is built from registers keeps each component. A view on threads looks there too. */
export const snapshotRegisters = <A>(name: string, schema: Schema.Schema<A>, initial: A): RegisterArray<Entry<A>> => {
  const entry = Schema.Struct({ count: Schema.Int, value: schema, view: Schema.Array(schema) })
  return Register.array(name, entry, { count: 0, value: initial, view: [] }, { writer: (i) => i })
}
