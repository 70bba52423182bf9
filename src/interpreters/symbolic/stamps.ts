// The stamps of a state have the names 0, 1, 2, ... in their order, so a set of them is a mask of ranks.

import { bitsOf } from "../../base/index.ts"
import { NEWEST_RANK } from "./limits.ts"
import { FIRST_COUNT, NAME_COUNT, type Names, type Renaming } from "./names.ts"

export const countOf = (mask: number): number => (mask === 0 ? 0 : 1 + countOf(mask & (mask - 1)))

export const maskOf = (names: Names): number => bitsOf(names.filter((name) => name < FIRST_COUNT))

const moved: Renaming = new Int32Array(NAME_COUNT).map((_, name) => name)

/** The renaming that moves each stamp to `place(rank)`, and nothing else. It is good until the next call. */
export const movingStamps = (place: (rank: number) => number): Renaming => {
  for (let rank = 0; rank <= NEWEST_RANK; rank++) moved[rank] = place(rank)
  return moved
}

/** The renaming that makes room for a new stamp at `gap`. */
export const around = (gap: number): Renaming => movingStamps((rank) => (rank < gap ? rank : rank + 1))

/**
 * Where a choice of `stampAfter` puts its stamp. The places are the gap above `floor`, which is the highest rank that
 * it has to follow or -1, then the next stamp, then the gap above that, and so on.
 */
export const placeOf = (floor: number, choice: number): { readonly rank: number; readonly ties: boolean } => ({
  rank: floor + 1 + (choice >> 1),
  ties: (choice & 1) === 1,
})

/** The number of those places, among `count` stamps. */
export const placeCount = (floor: number, count: number): number => 2 * (count - floor) - 1
