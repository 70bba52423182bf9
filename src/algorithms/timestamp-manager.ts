import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { EventuallyPerfect, Identity, Memory, Timestamps } from "../dsl/index.ts"
import { ContentionManager, Register, read, Stamp, self, suspected, timestamp, write } from "../dsl/index.ts"
import { byRow, collect } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

type Needs = Memory | Identity | Timestamps | EventuallyPerfect

/** The stamp of each process that is waiting or running. */
export const T = Register.array("manager.T", Schema.NullOr(Stamp.schema), null, byRow)

/** The processes that hold a stamp, lowest stamp first. */
const queueOf = (stamps: ReadonlyArray<Stamp | null>): Array<number> =>
  stamps
    .flatMap((stamp, process) => (stamp === null ? [] : { stamp, process }))
    .sort((a, b) => Stamp.order(a.stamp, b.stamp))
    .map(({ process }) => process)

/** Collects until this process holds the lowest stamp among those that it does not suspect. */
export const awaitTurn: Effect.Effect<void, never, Needs> = Effect.gen(function* () {
  const i = yield* self
  while (true) {
    const queue = queueOf(yield* collect(T))
    const suspects = yield* suspected
    if (queue.find((process) => !suspects.includes(process)) === i) return
  }
})

const attempt = Effect.gen(function* () {
  const i = yield* self
  if ((yield* read(T.at(i))) === null) yield* write(T.at(i), yield* timestamp)
  yield* awaitTurn
})

export const resign: Effect.Effect<void, never, Needs> = Effect.flatMap(self, (i) => write(T.at(i), null))

/**
 * Makes an obstruction-free operation wait-free: processes run in the order of their stamps, passing over those that
 * are suspected. There is no bound on steps, since a process waits for as long as the detector errs.
 */
export const timestampManager: Layer.Layer<ContentionManager, never, Needs> = implement(
  ContentionManager,
  (close: Close<Needs>) => ({ try: close(attempt), resign: close(resign) }),
)
