import type { Claim } from "../../dsl/index.ts"

/** Thrown when a program outgrows one of the engine's fixed limits. The search then ends as inconclusive. */
export class LimitReached extends Error {}

/** Thrown when processes prove not to be interchangeable, or have to be told apart. The search starts again without symmetry. */
export class SymmetryBroken extends Error {}

/** Thrown when a field is read that the search had forgotten. It then starts again, and keeps more. */
export class LinkForgotten extends Error {
  /** Whether it was forgotten because its node was freed, and not because it lay too deep. */
  readonly wasFreed: boolean

  constructor(wasFreed: boolean) {
    super()
    this.wasFreed = wasFreed
  }
}

/** Thrown when the search for an `eventually` meets a timer, which makes the claim one about timing. */
export class UsesTimers extends Error {}

/** Thrown when one monitor keeps a search from ending. Its claim then gets a search of its own. */
export class MonitorGrows extends Error {
  readonly claim: Claim

  constructor(claim: Claim) {
    super()
    this.claim = claim
  }
}

export const MAX_POSITIONS = 1_000_000
export const MAX_SLOTS = 4096
export const MAX_TASKS_PER_PROCESS = 64
export const MAX_CHOICES = 4096
export const MAX_STATES = 700_000_000

/** Live stamps are the bits of a mask. A new stamp takes this rank until the state is renumbered. */
export const NEWEST_RANK = 30
