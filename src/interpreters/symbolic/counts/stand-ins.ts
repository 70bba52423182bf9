// The functions of JavaScript's and Effect's that look at a number and are followed all the same.

import * as Equal from "effect/Equal"
import { type Count, equals, isCount } from "../../../base/index.ts"
import type { CountArithmetic } from "./arithmetic.ts"
import { countIn } from "./reach.ts"

/** Gives the result of a call, as a list of one. It gives nothing for a call that is no business of its own. */
type StandIn = (given: ReadonlyArray<unknown>) => readonly [unknown] | undefined

export const standInsFor = (arithmetic: CountArithmetic): ReadonlyMap<unknown, StandIn> => {
  const extreme = (isMost: boolean): StandIn => {
    const better = (best: unknown, next: unknown): unknown => {
      if (!isCount(best) && !isCount(next)) return (isMost ? Math.max : Math.min)(best as number, next as number)
      return (isMost ? arithmetic.isBelow(best, next) : arithmetic.isBelow(next, best)) ? next : best
    }
    return (given) => (given.some(isCount) ? [given.reduce(better)] : undefined)
  }
  const ofCount =
    (answer: (count: Count) => unknown): StandIn =>
    ([value]) =>
      isCount(value) ? [answer(value)] : undefined
  const sameIf =
    (hasCounts: (value: unknown) => unknown): StandIn =>
    (given) =>
      given.length === 2 && given.some(hasCounts) ? [equals(given[0], given[1])] : undefined
  return new Map<unknown, StandIn>([
    [Math.max, extreme(true)],
    [Math.min, extreme(false)],
    [Math.abs, ofCount((count) => (arithmetic.compare(count, 0) > 0 ? count : arithmetic.add(0, count, -1)))],
    [Math.sign, ofCount((count) => arithmetic.compare(count, 0))],
    [Equal.equals, sameIf(countIn)],
    [Object.is, sameIf(isCount)],
    ...[Number.isInteger, Number.isSafeInteger, Number.isFinite].map((test) => [test, ofCount(() => true)] as const),
    [Number.isNaN, ofCount(() => false)],
  ])
}
