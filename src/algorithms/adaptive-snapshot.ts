import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Local, processCount, Register, read, self, write } from "../dsl/index.ts"
import type { SnapshotObject } from "./snapshot.ts"
import { makeSplitterGrid, numberOf } from "./splitter-grid.ts"

/** How many updates a cell's register had seen in some collect. */
export interface Count {
  readonly cell: number
  readonly count: number
}

/** Finds, in an earlier collect, the register that is at `position` in this one. */
export type Match = (earlier: ReadonlyArray<Count>, cell: number, position: number) => Count | undefined

export const adaptiveSnapshot = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: A,
  match: Match,
): SnapshotObject<A> => {
  const View = Schema.Array(Schema.Struct({ process: Schema.Int, value: schema }))
  const Entry = Schema.Struct({ cell: Schema.Int, count: Schema.Int, process: Schema.Int, value: schema, view: View })
  const grid = makeSplitterGrid(name)
  const R = Register.array(name, Schema.NullOr(Entry), null)
  const own = Local.make(`${name}.own`, Schema.NullOr(Schema.Struct({ cell: Schema.Int, count: Schema.Int })), null)

  /** Walks the diagonals for as long as one was entered, and gives `keep` of each filled register. */
  const collect = Effect.fnUntraced(function* <B>(keep: (entry: typeof Entry.Type, position: number) => B) {
    const kept: Array<B> = []
    for (let diagonal = 0, entered = true; entered; diagonal++) {
      entered = false
      for (let row = 0; row <= diagonal; row++) {
        const cell = { row, column: diagonal - row }
        if (!(yield* grid.wasEntered(cell))) continue
        entered = true
        const entry = yield* read(R.at(numberOf(cell)))
        if (entry !== null) kept.push(keep(entry, kept.length))
      }
    }
    return kept
  })

  const countOf = ({ cell, count }: Count): Count => ({ cell, count })
  const moves = (earlier: ReadonlyArray<Count>, { cell, count }: Count, position: number): number =>
    count - (match(earlier, cell, position)?.count ?? 0)

  const sparseScan = Effect.gen(function* () {
    const first = yield* collect(countOf)
    let previous = first.map(countOf)
    while (true) {
      const current = yield* collect((entry, at) => ({
        ...entry,
        view: moves(first, entry, at) >= 2 ? entry.view : null,
      }))
      if (current.every((entry, at) => moves(previous, entry, at) === 0))
        return current.map(({ process, value }) => ({ process, value }))
      const borrowed = current.find(({ view }) => view !== null)?.view
      if (borrowed) return borrowed
      previous = current.map(countOf)
    }
  })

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
export const makeAdaptiveSnapshot = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
): SnapshotObject<A> =>
  adaptiveSnapshot(name, schema, initial, (earlier, cell) => earlier.find((count) => count.cell === cell))
