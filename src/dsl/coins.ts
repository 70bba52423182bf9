import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"

export class Coins extends Context.Service<Coins, { readonly coin: Effect.Effect<boolean> }>()("waitfree/Coins") {}

/** A fair flip. Safety covers both sides, and progress then means "with probability 1". */
export const coin: Effect.Effect<boolean, never, Coins> = Coins.use((coins) => coins.coin)
