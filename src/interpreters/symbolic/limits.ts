// The fixed limits of the search, which docs/soundness.md lists.

/** Thrown when a program outgrows one of the engine's fixed limits. The search then ends as inconclusive. */
export class LimitReached extends Error {}

/** Thrown when the search for an `eventually` meets a timer, which makes the claim one about timing. */
export class UsesTimers extends Error {}

export const MAX_POSITIONS = 1_000_000
export const MAX_SLOTS = 4096
export const MAX_TASKS_PER_PROCESS = 64
export const MAX_CHOICES = 4096
export const MAX_STATES = 700_000_000

/** Live stamps are the bits of a mask. A new stamp takes this rank until the state is renumbered. */
export const NEWEST_RANK = 30
