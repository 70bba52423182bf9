import type * as Effect from "effect/Effect"
import type { Atomicity } from "./atomicity.ts"
import type { Coins } from "./coins.ts"
import type { EventuallyPerfect, Omega } from "./detectors.ts"
import type { Allocator } from "./heap.ts"
import type { Identity } from "./identity.ts"
import type { Memory } from "./memory.ts"
import type { ReadModifyWrite } from "./read-modify-write.ts"
import type { Snapshots } from "./snapshots.ts"
import type { Timers } from "./timers.ts"
import type { Ballots, Timestamps } from "./timestamps.ts"

/** The services that every interpreter provides. */
export type Model =
  | Memory
  | Identity
  | ReadModifyWrite
  | Atomicity
  | Allocator
  | Snapshots
  | Timestamps
  | Ballots
  | Coins
  | EventuallyPerfect
  | Omega
  | Timers

export type Process<Result = unknown> = Effect.Effect<Result, never, Model>
