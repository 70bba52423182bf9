import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { Identity, Memory, Snapshot } from "../dsl/index.ts"
import { Local, processCount, read, Snapshots, self, snapshotRegisters, write } from "../dsl/index.ts"
import { collect } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

export interface SnapshotObject<A> {
  /** Sets this process's component. */
  readonly update: (value: A) => Effect.Effect<void, never, Memory | Identity>
  readonly scan: Effect.Effect<ReadonlyArray<A>, never, Memory>
}

/**
 * The wait-free snapshot from single-writer registers. It is linearizable, and a scan takes at most n+1 collects:
 * either two in a row are equal, or some process wrote twice meanwhile, and the scan inside its second update lies
 * within this one.
 */
export const makeSnapshot = <A>(name: string, schema: Schema.Schema<A>, initial: NoInfer<A>): SnapshotObject<A> => {
  const R = snapshotRegisters(name, schema, initial)
  const updates = Local.make(`${name}.updates`, Schema.Int, 0)

  const scan = Effect.gen(function* () {
    const n = yield* processCount
    const first: Array<number> = []
    for (let j = 0; j < n; j++) first.push((yield* read(R.at(j))).count)
    let previous = [...first]
    while (true) {
      const current = yield* collect(R)
      if (current.every(({ count }, j) => count === previous[j])) return current.map(({ value }) => value)
      const mover = current.find(({ count }, j) => count >= first[j] + 2)
      if (mover) return mover.view
      previous = current.map(({ count }) => count)
    }
  })

  const update = Effect.fnUntraced(function* (value: A) {
    const view = yield* scan
    const count = (yield* Local.get(updates)) + 1
    yield* Local.set(updates, count)
    yield* write(R.at(yield* self), { count, value, view })
  })

  return { update, scan }
}

const built = new WeakMap<object, unknown>()

const objectFor = <A>(description: Snapshot<A>): SnapshotObject<A> => {
  const { name, schema, initial } = description
  if (!built.has(description)) built.set(description, makeSnapshot(name, schema as Schema.Schema<A>, initial))
  return built.get(description) as SnapshotObject<A>
}

/** Runs `update` and `snapshot` on `makeSnapshot`, in place of the interpreter's one-step objects. */
export const snapshotsFromRegisters: Layer.Layer<Snapshots, never, Memory | Identity> = implement(
  Snapshots,
  (close: Close<Memory | Identity>) => ({
    update: (object, value) => close(objectFor(object).update(value)),
    snapshot: (object) => close(objectFor(object).scan),
  }),
)
