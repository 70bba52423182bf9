// The one loop that starts a search again: assume, search, and widen what has failed. No assumption is ever taken back up.

import type { Work } from "../shared/index.ts"
import { AssumptionFailed, type Assumptions, type Failure } from "./assumptions.ts"
import { type CountAssumptions, widened } from "./counts/index.ts"

/** After these, no link is forgotten. */
const DEPTHS = [1, 2, 3, 4, 6, 8]

/** The changes to make: one for each search that takes the place of the one that failed. */
const remediesFor = (failure: Failure, { folds, links, counts, claims }: Assumptions): Array<Partial<Assumptions>> => {
  switch (failure.what) {
    case "a fold is refuted":
      return [{ folds: folds === "all" ? "captured" : "none" }]
    case "a loop does not fold":
      return [{ folds: "loops" }]
    case "processes are told apart":
      return [{ symmetry: "broken" }]
    case "the graph has grown large":
      return [{ symmetry: "used", cycles: failure.cycles }]
    case "a far link is read":
      return [{ links: { ...links, depth: DEPTHS.find((depth) => depth > links.depth) ?? Number.POSITIVE_INFINITY } }]
    case "a freed node is read":
      return [{ links: { ...links, keepsFreed: true } }]
    case "a monitor keeps growing":
      return [{ claims: claims.filter((claim) => claim !== failure.claim) }, { claims: [failure.claim] }]
    case "an integer keeps growing":
      return [{ counts: failure.counts }]
    case "a count needs more":
      return [{ counts: widened(counts as CountAssumptions, failure.need) }]
  }
}

/**
 * Runs a search for each of `first` until its assumptions hold, and gives the result of the last to end. The searches take
 * turns, so that one without end holds up no other: one that calls `giveWay` goes to the back when it next yields. What
 * one has learned of links, every other starts from.
 */
export function* refine<Assumed extends Assumptions, A>(
  first: ReadonlyArray<Assumed>,
  search: (assumed: Assumed, giveWay: () => void) => Work<A>,
): Work<A> {
  const line = first.map((assumed): { assumed: Assumed; work?: Work<A> } => ({ assumed }))
  let [{ links }, givesWay] = [first[0], false]
  const giveWay = () => {
    givesWay = true
  }
  for (let [turn] = line; ; [turn] = line) {
    givesWay = false
    try {
      if (turn.work === undefined) turn.assumed = { ...turn.assumed, links }
      turn.work ??= search(turn.assumed, giveWay)
      const step = turn.work.next()
      if (step.done && line.length === 1) return step.value
      if (step.done || givesWay) line.shift()
      if (!step.done && givesWay) line.push(turn)
    } catch (error) {
      if (!(error instanceof AssumptionFailed)) throw error
      const { assumed } = turn
      const next = remediesFor(error.failure, assumed).map((remedy) => ({ assumed: { ...assumed, ...remedy } }))
      if (assumed.links === links) links = next[0].assumed.links
      line.shift()
      line.splice(next.length === 1 ? 0 : line.length, 0, ...next)
    }
    yield
  }
}
