// Where the counts of a state lie. A count's true value is its position, plus the slack of each forgotten gap between it
// and 0. A slack is unknown, but it is a multiple of the family's modulus, and never negative. The counts between two
// such gaps are a cluster. Cluster 0 is the one round 0, in which a position is the true value.

import type { Family } from "./families.ts"

export interface Point {
  /** An index into the families of the search. */
  readonly family: number
  /** How many forgotten gaps lie between it and 0. It is negative below 0. */
  readonly cluster: number
  readonly position: number
}

/** Integers up to this far from 0 are always plain numbers. */
export const PLAIN = 1

export const inOrder = (a: Point, b: Point): number =>
  a.family - b.family || a.cluster - b.cluster || a.position - b.position

export const moved = (point: Point, by: number): Point =>
  by === 0 ? point : { ...point, position: point.position + by }

export const keyOfPoint = ({ family, cluster, position }: Point): string => `${family}:${cluster}:${position}`

const sideOf = ({ cluster, position }: Point): number => Math.sign(cluster || position) || 1

/**
 * Gives the points their least positions: a wide gap is forgotten, and is drawn as narrow as its residue allows. That
 * only ever adds to a slack. `onOverlap` is told if a forgotten gap has shrunk to nothing.
 */
export const embedded = (
  points: ReadonlyArray<Point>,
  families: ReadonlyArray<Family>,
  onOverlap: (family: Family) => never,
): Array<Point> => {
  const outwards = [...points.keys()].sort((i, j) => {
    const [a, b] = [points[i], points[j]]
    return a.family - b.family || sideOf(a) - sideOf(b) || sideOf(a) * inOrder(a, b)
  })
  const result = [...points]
  let last: Point | undefined
  let [cluster, reached, dropped] = [0, 0, 0]
  for (const i of outwards) {
    const point = points[i]
    const [side, family] = [sideOf(point), families[point.family]]
    if (last?.family !== point.family || sideOf(last) !== side) {
      last = { family: point.family, cluster: 0, position: 0 }
      ;[cluster, reached, dropped] = [0, 0, 0]
    }
    const distance = side * point.position - dropped
    const floor = Math.max(reached, family.maxConstant) + family.gap
    const isApart = point.cluster !== last.cluster
    if (isApart && distance <= reached) onOverlap(family)
    const spare = distance < floor ? 0 : distance - floor - ((distance - floor) % family.modulus)
    if (isApart || distance >= floor) cluster++
    dropped += spare
    reached = distance - spare
    result[i] = { family: point.family, cluster: side * cluster + 0, position: side * reached + 0 }
    last = point
  }
  return result
}
