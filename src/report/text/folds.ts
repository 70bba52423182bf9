import { number, repeatsIn, type Step } from "../../base/index.ts"

const MAX_UNFOLDED = 60
/** A fold keeps the first two rounds and the last, so that the reader sees what changes from one to the next. */
const [ROUNDS_BEFORE, ROUNDS_AFTER] = [2, 1]
const MIN_FOLDED_STEPS = 12

/** Steps that are not shown: from the index `start`, up to but not including `end`. */
export interface Fold {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Steps are alike if one task takes them at one line, whatever their values. A step that is `kept` is like no other. */
export const foldsOf = (steps: ReadonlyArray<Step>, isKept: (index: number) => boolean): Array<Fold> => {
  if (steps.length <= MAX_UNFOLDED) return []
  const likeness = steps.map(({ process, task, kind, source }, i) =>
    isKept(i) ? `${i}` : [process, task, kind, source?.file, source?.line].join(),
  )
  return repeatsIn(likeness, ROUNDS_BEFORE + ROUNDS_AFTER + 2, MIN_FOLDED_STEPS)
    .filter(({ count }) => count > 1)
    .map(({ start, period, count }) => {
      const rounds = number(count - ROUNDS_BEFORE - ROUNDS_AFTER)
      const what = period === 1 ? "steps like the last" : `rounds of the last ${period} steps`
      return {
        start: start + ROUNDS_BEFORE * period,
        end: start + (count - ROUNDS_AFTER) * period,
        text: `⋮ ${rounds} more ${what}; --html shows them all`,
      }
    })
}
