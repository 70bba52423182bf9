/** A stretch of a list in which `period` entries come `count` times over. With a count of 1 it is a single entry. */
export interface Repeat {
  readonly start: number
  readonly period: number
  readonly count: number
}

const MAX_PERIOD = 32

/** Splits a list into stretches, each as long as it can be. A repeat has at least `minCount` rounds and `minLength` entries. */
export const repeatsIn = (list: ReadonlyArray<string>, minCount: number, minLength: number): Array<Repeat> => {
  const repeats: Array<Repeat> = []
  for (let start = 0; start < list.length; ) {
    let best: Repeat = { start, period: 1, count: 1 }
    for (let period = 1; period <= MAX_PERIOD; period++) {
      let end = start + period
      while (end < list.length && list[end] === list[end - period]) end++
      const count = Math.floor((end - start) / period)
      if (count >= minCount && count * period >= Math.max(minLength, best.count * best.period + 1))
        best = { start, period, count }
    }
    repeats.push(best)
    start += best.count * best.period
  }
  return repeats
}
