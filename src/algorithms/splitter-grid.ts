import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Identity, type Memory, Register, read } from "../dsl/index.ts"
import { ProcessOrNone, splitterOver } from "./splitter.ts"

export interface GridCell {
  readonly row: number
  readonly column: number
}

export interface SplitterGrid {
  /** A cell that no other process obtains. Each process may call it once. */
  readonly obtain: Effect.Effect<GridCell, never, Memory | Identity>
  /** Whether some process has entered the cell's splitter. It takes one step. */
  readonly wasEntered: (cell: GridCell) => Effect.Effect<boolean, never, Memory>
}

/** An unbounded grid of splitters. With k participants, each stops within k diagonals, so in at most 4k steps. */
export const makeSplitterGrid = (name: string): SplitterGrid => {
  const last = Register.array(`${name}.last`, ProcessOrNone, null)
  const closed = Register.array(`${name}.closed`, Schema.Boolean, false)
  return {
    obtain: Effect.gen(function* () {
      let [row, column] = [0, 0]
      while (true) {
        const direction = yield* splitterOver(last.at(row, column), closed.at(row, column))
        if (direction === "stop") return { row, column }
        if (direction === "right") column++
        else row++
      }
    }),
    wasEntered: ({ row, column }) => Effect.map(read(last.at(row, column)), (process) => process !== null),
  }
}

/** Numbers the cells from 0, diagonal by diagonal. */
export const numberOf = ({ row, column }: GridCell): number => ((row + column) * (row + column + 1)) / 2 + row

/** One-shot renaming: k participants get distinct names from 0 to k(k+1)/2 - 1, whatever n is. */
export const makeRenaming = (name: string): Effect.Effect<number, never, Memory | Identity> =>
  Effect.map(makeSplitterGrid(name).obtain, numberOf)
