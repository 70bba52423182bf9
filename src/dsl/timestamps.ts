import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Order from "effect/Order"
import type * as Schema from "effect/Schema"
import { CountedStamp, compare, isCount, Misuse, opaque, opaqueSchema } from "../base/index.ts"
import { located, Runtime } from "./kernel/index.ts"

/** An opaque timestamp. It can be stored and compared, and nothing else. */
export interface Stamp {
  readonly "~waitfree/Stamp": never
}

export const Stamp: {
  readonly schema: Schema.Codec<Stamp>
  readonly order: Order.Order<Stamp>
  /** For Layers that implement `Timestamps`: a stamp ordered by `major`, then `minor`. */
  readonly make: (major: number, minor?: number) => Stamp
} = {
  schema: opaqueSchema("a Stamp", ["fresh", "built"]),
  order: compare,
  make: (major, minor = 0) => {
    const parts = [major, minor]
    if (!parts.every((part) => isCount(part) || (typeof part === "number" && !Number.isNaN(part))))
      throw new Misuse("Stamp.make takes one number or two")
    return (parts.some(isCount) ? new CountedStamp(parts) : opaque("built", major, minor)) as unknown as Stamp
  },
}

export class Timestamps extends Context.Service<Timestamps, { readonly timestamp: Effect.Effect<Stamp> }>()(
  "waitfree/Timestamps",
) {}

export class Ballots extends Context.Service<
  Ballots,
  { readonly stampAfter: (stamps: ReadonlyArray<Stamp>) => Effect.Effect<Stamp> }
>()("waitfree/Ballots") {}

/** "The maximum plus one": a stamp later than all of `stamps`. Against any other it may fall anywhere, or tie. */
export const stampAfter = (stamps: ReadonlyArray<Stamp | null>): Effect.Effect<Stamp, never, Ballots> => {
  if (!Array.isArray(stamps)) throw new Misuse("stampAfter takes an array of stamps")
  const given = stamps.filter((stamp) => stamp !== null)
  return located(Ballots.use((ballots) => ballots.stampAfter(given)))
}

/** A fresh stamp, larger than every earlier one. */
export const timestamp: Effect.Effect<Stamp, never, Timestamps> = Timestamps.use((stamps) => stamps.timestamp)

export const weakTimestamp = Runtime.use((runtime) => runtime.weakTimestamp) as Effect.Effect<Stamp>
