// Between the names of a state and those of an automaton, which numbers the ones of each step from 0.

import { keyOf } from "../../../base/index.ts"
import { type Counts, keyOfPoint, moved, type Point } from "../counts/index.ts"
import { isCountName, localised, type Names, NO_NAMES, namesIn, union } from "../names.ts"
import type { Arrival, Label } from "../unfolding/index.ts"

/** A label, with the name in the state of each of its own. */
export interface Labelled {
  readonly label: Label
  readonly names: Names
}

export const unnamed = (answer: unknown): Labelled => ({
  label: { answer, key: keyOf(answer), held: NO_NAMES, size: 0 },
  names: NO_NAMES,
})

/**
 * The counts come last, each of the task's and then each of the answer's, equal or not. Their points are embedded among
 * themselves, so that one edge serves wherever in a state they lie.
 */
export const labelled = (answer: unknown, held: Names, counts: Counts | undefined): Labelled => {
  const given = namesIn(answer)
  const counted = counts === undefined ? NO_NAMES : [...held, ...given].filter(isCountName)
  const others = counted.length === 0 ? union(held, given) : union(held, given).filter((name) => !isCountName(name))
  const names = counted.length === 0 ? others : [...others, ...counted]
  if (names.length === 0) return unnamed(answer)
  const local = localised(answer, names)
  let nextCount = others.length
  const places = held.map((name) => (isCountName(name) ? nextCount++ : names.indexOf(name)))
  if (counts === undefined || counted.length === 0)
    return { label: { answer: local, key: keyOf(local), held: places, size: names.length }, names }
  const embedded = counts.names.embed(counted)
  const points: Array<Point | undefined> = [...others.map(() => undefined), ...embedded]
  const key = `${keyOf(local)} ${embedded.map(keyOfPoint)}`
  return { label: { answer: local, key, held: places, size: names.length, points }, names }
}

/** The names of a label, and of the counts that a task has made on its way to an arrival. */
export const namesAt = ({ made }: Arrival, names: Names, counts: Counts | undefined): Names =>
  made === undefined ? names : [...names, ...made.map((point) => (counts as Counts).names.nameOf(point))]

/** The names that a task holds at an arrival, given those of the label. */
export const keptAt = (arrival: Arrival, names: Names, counts: Counts | undefined): Names => {
  const { kept, shifts } = arrival
  if (kept.length === 0) return NO_NAMES
  const all = namesAt(arrival, names, counts)
  if (shifts === undefined || counts === undefined) return kept.map((i) => all[i])
  return kept.map((i, at) =>
    shifts[at] === 0 ? all[i] : counts.names.nameOf(moved(counts.names.pointOf(all[i]), shifts[at])),
  )
}
