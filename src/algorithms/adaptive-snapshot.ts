import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { again, done, Local, loop, processCount, Register, read, self, write } from "../dsl/index.ts"
import { folded } from "./collect.ts"
import type { SnapshotObject } from "./snapshot.ts"
import { makeSplitterGrid, numberOf } from "./splitter-grid.ts"

/** How many updates a cell's register had seen in some collect. */
export interface Count {
  readonly cell: number
  readonly count: number
}

/** `match` finds, in an earlier collect, the register that is at `position` in this one. */
export const adaptiveSnapshotWith =
  (match: (earlier: ReadonlyArray<Count>, cell: number, position: number) => Count | undefined) =>
  <A>(name: string, schema: Schema.Schema<A>, initial: NoInfer<A>): SnapshotObject<A> => {
    const View = Schema.Array(Schema.Struct({ process: Schema.Int, value: schema }))
    const Entry = Schema.Struct({ cell: Schema.Int, count: Schema.Int, process: Schema.Int, value: schema, view: View })
    const grid = makeSplitterGrid(name)
    const R = Register.array(name, Schema.NullOr(Entry), null)
    const own = Local.make(`${name}.own`, Schema.NullOr(Schema.Struct({ cell: Schema.Int, count: Schema.Int })), null)

    type Entry = typeof Entry.Type

    /** Gives `keep` of each filled register. The less is kept, the fewer positions the checker has to tell apart. */
    const collect = <B>(keep: (entry: Entry, position: number) => B) =>
      loop({ row: 0, column: 0, entered: false, kept: [] as ReadonlyArray<B> }, function* (walk) {
        const { row, column } = walk
        const here = yield* folded(grid.wasEntered(walk))
        const entry = here ? yield* read(R.at(numberOf(walk))) : null
        const kept = entry === null ? walk.kept : [...walk.kept, keep(entry, walk.kept.length)]
        const entered = walk.entered || here
        if (column > 0) return again({ row: row + 1, column: column - 1, entered, kept })
        return entered ? again({ row: 0, column: row + 1, entered: false, kept }) : done(kept)
      })

    const countOf = ({ cell, count }: Count): Count => ({ cell, count })
    const moves = (earlier: ReadonlyArray<Count>, { cell, count }: Count, position: number): number =>
      count - (match(earlier, cell, position)?.count ?? 0)

    const sparseScan = folded(
      Effect.gen(function* () {
        const first = yield* collect(countOf)
        return yield* loop(first, function* (previous) {
          const current = yield* collect((entry, at) => ({
            ...entry,
            view: moves(first, entry, at) >= 2 ? entry.view : null,
          }))
          if (current.every((entry, at) => moves(previous, entry, at) === 0)) {
            return done(current.map(({ process, value }) => ({ process, value })))
          }
          const borrowed = current.find(({ view }) => view !== null)?.view
          return borrowed ? done(borrowed) : again(current.map(countOf))
        })
      }),
    )

    const update = Effect.fnUntraced(function* (value: A) {
      const { cell, count } = (yield* Local.get(own)) ?? { cell: numberOf(yield* grid.obtain), count: 0 }
      const view = yield* sparseScan
      yield* Local.set(own, { cell, count: count + 1 })
      yield* write(R.at(cell), { cell, count: count + 1, process: yield* self, value, view })
    })

    const scan = Effect.gen(function* () {
      const values: Array<A> = Array(yield* processCount).fill(initial)
      for (const { process, value } of yield* sparseScan) values[process] = value
      return values
    })

    return { update, scan }
  }

/**
 * The wait-free snapshot over a splitter grid. A process obtains a cell at its first update, and a collect walks only
 * the diagonals in use, so with k updaters a scan costs O(k³) steps whatever n is. Registers are matched between
 * collects by cell, because a cell that is filled late shifts the others in the list.
 */
export const makeAdaptiveSnapshot: <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
) => SnapshotObject<A> = adaptiveSnapshotWith((earlier, cell) => earlier.find((count) => count.cell === cell))
