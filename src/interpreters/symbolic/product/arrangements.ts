// Undoes symmetry: lists the ways to deal results out among interchangeable processes, each distinct list once.

import { range } from "../../../base/index.ts"
import type { Groups } from "./process-order.ts"

/** Place i gets the result of process `order[i]`. The identity comes first, and the array is reused between yields. */
export function* arrangements(groups: Groups, results: ReadonlyArray<number>): Generator<ReadonlyArray<number>> {
  const order = range(results.length)
  const places = groups.flatMap((group) => group.map((_, i) => group.slice(i)))
  function* fill(at: number): Generator<ReadonlyArray<number>> {
    if (at === places.length) return yield order
    const [place] = places[at]
    const tried = new Set<number>()
    for (const other of places[at]) {
      if (tried.has(results[order[other]])) continue
      tried.add(results[order[other]])
      ;[order[place], order[other]] = [order[other], order[place]]
      yield* fill(at + 1)
      ;[order[place], order[other]] = [order[other], order[place]]
    }
  }
  yield* fill(0)
}
