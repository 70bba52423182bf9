import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import {
  ContentionManager,
  forever,
  type Model,
  operation,
  Property,
  Register,
  read,
  Scenario,
  self,
  stampAfter,
  Timestamps,
  write,
} from "../../dsl/index.ts"
import { upTo } from "../collect.ts"
import { type Close, implement } from "../implement.ts"
import { omegaFromSuspicion } from "../omega-from-suspicion.ts"
import { omegaManager } from "../omega-manager.ts"
import { timestampManager } from "../timestamp-manager.ts"
import { timestampsFromRegisters } from "../timestamps.ts"
import { weakTimestamps } from "../weak-timestamps.ts"
import type { Definition } from "./entry.ts"
import { restampingManager } from "./twins/index.ts"

const X = Register.make("X", Schema.Int, 0)

/** Only obstruction-free: two processes can overwrite each other for ever. */
const attempt = Effect.gen(function* () {
  const i = yield* self
  yield* write(X, i)
  return (yield* read(X)) === i
})

/** The right way to use a manager: `try` before the first attempt and before every retry. */
export const claim = Effect.gen(function* () {
  do yield* ContentionManager.try
  while (!(yield* attempt))
  yield* ContentionManager.resign
})

const tryingOnce = Effect.gen(function* () {
  yield* ContentionManager.try
  while (!(yield* attempt));
  yield* ContentionManager.resign
})

const tryingOnContention = Effect.gen(function* () {
  while (!(yield* attempt)) yield* ContentionManager.try
  yield* ContentionManager.resign
})

const underManager = (
  summary: string,
  manager: Layer.Layer<ContentionManager, never, Model>,
  properties: ReadonlyArray<Property>,
  body: typeof claim = claim,
): Definition => ({
  summary,
  make: (header, n) =>
    Scenario.make({
      ...header,
      processes: upTo(n).map(() => Effect.provide(forever(operation("claim", null, body)), manager)),
      properties,
    }),
})

const anyStamps = implement(Timestamps, (close: Close<Model>) => ({ timestamp: close(stampAfter([])) }))

const { obstructionFree, lockFree, waitFree } = Property
const ALL = [obstructionFree, lockFree, waitFree]

export const managers = {
  "no-manager": underManager(
    "An obstruction-free operation, repeated for ever: it livelocks",
    Layer.succeed(ContentionManager, { try: Effect.void, resign: Effect.void }),
    ALL,
  ),
  "omega-manager": underManager("The same under the Ω manager: lock-free, not wait-free", omegaManager, ALL),
  "omega-manager-on-suspicion": underManager(
    "The same, with Ω built from ◇P",
    Layer.provide(omegaManager, omegaFromSuspicion),
    ALL,
  ),
  "timestamp-manager": underManager("The same under the timestamp manager: wait-free", timestampManager, ALL),
  "timestamp-manager-on-weak-stamps": underManager(
    "The same, on stamps of which only finitely many are at or below any one",
    Layer.provide(timestampManager, weakTimestamps),
    ALL,
  ),
  "timestamp-manager-on-registers": underManager(
    "The same, on stamps from registers, so that it needs only those and ◇P",
    Layer.provide(timestampManager, timestampsFromRegisters),
    ALL,
  ),
  "timestamp-manager:any-stamps": underManager(
    "Flawed: a stamp may fall anywhere, for ever",
    Layer.provide(timestampManager, anyStamps),
    ALL,
  ),
  "timestamp-manager:restamp": underManager("Flawed: takes a new stamp at every try", restampingManager, ALL),
  "timestamp-manager:on-contention": underManager(
    "Flawed: calls try only after a failed attempt",
    timestampManager,
    ALL,
    tryingOnContention,
  ),
  "timestamp-manager:try-once": underManager(
    "Flawed: does not call try before a retry",
    timestampManager,
    ALL,
    tryingOnce,
  ),
} satisfies Record<string, Definition>
