/** What the product has to say of a property. */
export interface Truth {
  readonly status: "verified" | "violated" | "inconclusive"
  /** The length of the shortest counterexample, leaving out crashes and silences. */
  readonly steps?: number
}

/** A safety property is violated if there is any bad state. */
export const unlessAny = (bad: ReadonlyArray<{ readonly distance: number }>): Truth =>
  bad.length === 0
    ? { status: "verified" }
    : { status: "violated", steps: Math.min(...bad.map(({ distance }) => distance)) }
