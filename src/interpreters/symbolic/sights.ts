import type { Instance } from "../../dsl/index.ts"
import { isRefutation, type Work } from "../shared/index.ts"
import type { Sight, Viewpoint } from "./position/index.ts"
import { Unfolding } from "./unfolding/index.ts"

export interface Attempted<A> {
  readonly result: A
  /** Whether it met a loop that did not fold. */
  readonly spins: boolean
}

/**
 * Runs work that unfolds a scenario. If the audit refutes a fold that the checker chose, the program is not to blame. The
 * work is done again with no such folds, which is exact, and only if a loop then spins, with the turns of each loop folded.
 */
export function* withSoundFolds<A>(work: (unfold: (instance: Instance) => Unfolding) => Work<Attempted<A>>): Work<A> {
  function* attempt(sight: Sight, isOurs: (viewpoint: Viewpoint) => boolean): Work<Attempted<A> | undefined> {
    const viewpoints: Array<Viewpoint> = []
    const unfold = (instance: Instance): Unfolding => {
      const unfolding = new Unfolding(instance, sight)
      viewpoints.push(unfolding.viewpoint)
      return unfolding
    }
    try {
      return yield* work(unfold)
    } catch (error) {
      if (isRefutation(error) && viewpoints.some(isOurs)) return undefined
      throw error
    }
  }
  const folded = yield* attempt("all", ({ hasSeen }) => hasSeen)
  if (folded !== undefined) return folded.result
  const exact = yield* attempt("captured", ({ strays }) => strays)
  if (exact === undefined) return ((yield* attempt("none", () => false)) as Attempted<A>).result
  return ((exact.spins ? yield* attempt("loops", () => true) : undefined) ?? exact).result
}
