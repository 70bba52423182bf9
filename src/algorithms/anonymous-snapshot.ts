import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Schema from "effect/Schema"
import { type Memory, processCount, Register, read, write } from "../dsl/index.ts"
import { upTo } from "./collect.ts"
import { makeWeakCounter } from "./weak-counter.ts"

export interface AnonymousSnapshot<A> {
  /** Any process may update any of the components. */
  readonly update: (index: number, value: A) => Effect.Effect<void, never, Memory>
  readonly scan: Effect.Effect<ReadonlyArray<A>, never, Memory>
}

/** A scan with stamp t borrows the view of any register whose stamp is t + `lead` or more. */
export const anonymousSnapshot = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: A,
  size: number,
  lead: number,
): AnonymousSnapshot<A> => {
  const Entry = Schema.Struct({ value: schema, stamp: Schema.Int, view: Schema.Array(schema) })
  const R = Register.array(name, Entry, { value: initial, stamp: 0, view: Array(size).fill(initial) })
  const takeStamp = makeWeakCounter(`${name}.counter`)
  const collect = Effect.forEach(upTo(size), (index) => read(R.at(index)))

  const scan = Effect.gen(function* () {
    const n = yield* processCount
    const t = yield* takeStamp
    let previous: ReadonlyArray<typeof Entry.Type> = []
    let inARow = 0
    while (true) {
      const current = yield* collect
      const recent = current.find(({ stamp }) => stamp >= t + lead)
      if (recent) return recent.view
      inARow = Equal.equals(current, previous) ? inARow + 1 : 1
      if (inARow > n) return current.map(({ value }) => value)
      previous = current
    }
  })

  const update = Effect.fnUntraced(function* (index: number, value: A) {
    const stamp = yield* takeStamp
    const view = yield* scan
    yield* write(R.at(index), { value, stamp, view })
  })

  return { update, scan }
}

/**
 * A wait-free, linearizable snapshot of `size` multi-writer components, for processes that have no identities. Stamps
 * from a weak counter take the place of the per-process counts: an update whose stamp is at least a scan's did not
 * take its stamp before that scan began, so its view is fresh enough to borrow.
 */
export const makeAnonymousSnapshot = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
  size: number,
): AnonymousSnapshot<A> => anonymousSnapshot(name, schema, initial, size, 0)
