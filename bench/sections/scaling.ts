import assert from "node:assert/strict"
import { check, model, reportOf } from "../commands.ts"
import { type Cost, measure } from "../measure.ts"
import { count, megabytes, seconds, type Target, table } from "../print.ts"

/** Searches racy-counter at each size, with no reduction. */
const search = (...sizes: ReadonlyArray<number>): Array<Cost & { readonly states: number }> => {
  const searches = measure(sizes.map((size) => check(...model("racy-counter", size), "--no-reduction"))).map(
    (cost) => ({ ...cost, states: reportOf(cost).stats.states }),
  )
  table(
    searches.map((search, i) => ({
      Model: `racy-counter -n ${sizes[i]}`,
      States: count(search.states),
      Time: seconds(search.seconds),
      Memory: megabytes(search.bytes),
      "Bytes a state": count(search.bytes / search.states),
    })),
  )
  return searches
}

/** Start-up flatters the ratio, so it is also given without the time of a search of next to nothing. */
export const scaling = (): Array<Target> => {
  const [tiny, small, large] = search(2, 7, 10)
  const growth = (fixed: number): number =>
    (10 * (large.seconds - fixed)) / (small.seconds - fixed) / (large.states / small.states)
  return [
    ["the growth in time for ten times the states", growth(0), "at most", 15],
    ["the same, without start-up,", growth(tiny.seconds), "at most", 15],
  ]
}

/** The same search with its second thread and without. */
export const parallel = (): Array<Target> => {
  const args = [...model("racy-counter", 10), "--no-reduction"]
  const costs = measure([check(...args), check(...args, "--no-parallel")])
  assert.deepEqual(reportOf(costs[0]), reportOf(costs[1]))
  table(
    costs.map((cost, i) => ({
      Threads: `${2 - i}`,
      States: count(reportOf(cost).stats.states),
      Time: seconds(cost.seconds),
    })),
  )
  return [["the time with two threads over the time with one", costs[0].seconds / costs[1].seconds, "at most", 1]]
}

export const huge = (): Array<Target> => {
  const [{ states }] = search(14)
  return [["the size of a finished search, in millions of states,", states / 1e6, "at least", 100]]
}
