import type { Instance } from "../../dsl/index.ts"
import { isRefutation, type Work } from "../shared/index.ts"
import type { FoldRecord, Folds } from "./position/index.ts"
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
  function* attempt(folds: Folds, isOurs: (foldRecord: FoldRecord) => boolean): Work<Attempted<A> | undefined> {
    const foldRecords: Array<FoldRecord> = []
    const unfold = (instance: Instance): Unfolding => {
      const unfolding = new Unfolding(instance, folds)
      foldRecords.push(unfolding.foldRecord)
      return unfolding
    }
    try {
      return yield* work(unfold)
    } catch (error) {
      if (isRefutation(error) && foldRecords.some(isOurs)) return undefined
      throw error
    }
  }
  const folded = yield* attempt("all", ({ hasSeen }) => hasSeen)
  if (folded !== undefined) return folded.result
  const exact = yield* attempt("captured", ({ hasDiverged }) => hasDiverged)
  if (exact === undefined) return ((yield* attempt("none", () => false)) as Attempted<A>).result
  return ((exact.spins ? yield* attempt("loops", () => true) : undefined) ?? exact).result
}
