import * as Layer from "effect/Layer"
import { Timestamps, weakTimestamp } from "../dsl/index.ts"

/**
 * The least that a contention manager may assume of its stamps: a new one may fall anywhere, or tie, but only finitely many
 * are at or below any one. The symbolic interpreter covers every such source, and the others draw from one.
 */
export const weakTimestamps: Layer.Layer<Timestamps> = Layer.succeed(Timestamps, { timestamp: weakTimestamp })
