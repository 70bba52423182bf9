import { bitsOf, membersOf, range } from "../math/index.ts"
import { copy, keyOf, Opaque } from "../values/index.ts"
import { NEWEST_RANK } from "./limits.ts"

/*
 * Only the order of stamps counts, so a set of live stamps is a mask of ranks. `squeeze` renumbers the ranks in a
 * mask as 0, 1, 2, ..., and `spread` undoes that.
 */

const STAMPS = range(NEWEST_RANK + 1).map((rank) => new Opaque("fresh", rank))

export const stampOf = (rank: number): Opaque => STAMPS[rank]

export const countOf = (mask: number): number => (mask === 0 ? 0 : 1 + countOf(mask & (mask - 1)))

export const maskOf = (value: unknown): number => {
  const stamps: Array<Opaque> = []
  keyOf(value, stamps)
  return bitsOf(stamps.map(({ rank }) => rank))
}

const squeezeRank = (rank: number, within: number): number => countOf(within & (2 ** rank - 1))

export const squeezeMask = (mask: number, within: number): number =>
  mask === 0 ? 0 : bitsOf(membersOf(mask).map((rank) => squeezeRank(rank, within)))

export const spreadMask = (mask: number, onto: number): number =>
  mask === 0 ? 0 : bitsOf(membersOf(onto).filter((_, i) => (mask >>> i) & 1))

/** The ranks that all stamps move to when room is made for a new one at `rank`. */
export const around = (rank: number): number => (2 ** (NEWEST_RANK + 1) - 1) & ~(1 << rank)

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

export const squeeze = <A>(value: A, within: number): A =>
  copy(value, ({ rank }) => {
    if ((within >>> rank) & 1 && !Number.isNaN(rank)) return STAMPS[squeezeRank(rank, within)]
    throw new TypeError("a stamp left a loop through a captured variable: keep it in the loop's state or result")
  })

export const spread = <A>(value: A, onto: number): A => {
  if (onto === 0) return value
  const ranks = membersOf(onto)
  return copy(value, ({ rank }) => STAMPS[ranks[rank]])
}
