import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import {
  ContentionManager,
  type EventuallyPerfect,
  type Identity,
  type Memory,
  Register,
  read,
  Stamp,
  self,
  suspected,
  type Timestamps,
  timestamp,
  until,
  write,
} from "../dsl/index.ts"
import { byRow, collect, folded } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

type Needs = Memory | Identity | Timestamps | EventuallyPerfect

/** The stamp of each process that is waiting or running. */
export const T = Register.array("manager.T", Schema.NullOr(Stamp.schema), null, byRow)

/** The processes that hold a stamp, lowest stamp first. */
export const queueOf = (stamps: ReadonlyArray<Stamp | null>): Array<number> =>
  stamps
    .flatMap((stamp, process) => (stamp === null ? [] : { stamp, process }))
    .sort((a, b) => Stamp.order(a.stamp, b.stamp))
    .map(({ process }) => process)

const isFirst = Effect.gen(function* () {
  const queue = yield* folded(Effect.map(collect(T), queueOf))
  const suspects = yield* suspected
  return queue.find((process) => !suspects.includes(process)) === (yield* self)
})

/** `needsStamp` says whether a process that holds `own` draws a new one. */
export const timestampManagerWith = (
  needsStamp: (own: Stamp | null) => boolean,
): Layer.Layer<ContentionManager, never, Needs> => {
  const enqueue = Effect.gen(function* () {
    const own = T.at(yield* self)
    if (needsStamp(yield* read(own))) yield* write(own, yield* timestamp)
  })
  const attempt = Effect.andThen(folded(enqueue), Effect.asVoid(until(isFirst, (first) => first)))
  const resign = Effect.flatMap(self, (i) => write(T.at(i), null))
  return implement(ContentionManager, (close: Close<Needs>) => ({ try: close(attempt), resign: close(resign) }))
}

/**
 * Makes an obstruction-free operation wait-free: processes run in the order of their stamps, passing over those that
 * are suspected. There is no bound on steps, since a process waits for as long as the detector errs.
 */
export const timestampManager: Layer.Layer<ContentionManager, never, Needs> = timestampManagerWith(
  (own) => own === null,
)
