import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Local, processCount, Register, read, self, write } from "../../../dsl/index.ts"
import { byRow, collect } from "../../collect.ts"
import type { SnapshotObject } from "../../snapshot.ts"

/** Borrows a view from a process that has written once. That view may be older than the scan. */
export const makeEagerSnapshot = <A>(name: string, schema: Schema.Schema<A>, initial: A): SnapshotObject<A> => {
  const Entry = Schema.Struct({ count: Schema.Int, value: schema, view: Schema.Array(schema) })
  const R = Register.array(name, Entry, { count: 0, value: initial, view: [] }, byRow)
  const updates = Local.make(`${name}.updates`, Schema.Int, 0)

  const scan = Effect.gen(function* () {
    const n = yield* processCount
    const first: Array<number> = []
    for (let j = 0; j < n; j++) first.push((yield* read(R.at(j))).count)
    const second = yield* collect(R)
    return second.find(({ count }, j) => count > first[j])?.view ?? second.map(({ value }) => value)
  })

  const update = Effect.fnUntraced(function* (value: A) {
    const view = yield* scan
    const count = (yield* Local.get(updates)) + 1
    yield* Local.set(updates, count)
    yield* write(R.at(yield* self), { count, value, view })
  })

  return { update, scan }
}
