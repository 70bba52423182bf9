import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import {
  again,
  background,
  EventuallyPerfect,
  type Identity,
  loop,
  type Memory,
  processCount,
  Register,
  read,
  self,
  type Timers,
  wait,
  write,
} from "../dsl/index.ts"
import { byRow, upTo } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

type Needs = Memory | Identity | Timers

const FIRST_TIMEOUT = 8

const beats = Register.array("heartbeat.beats", Schema.Int, 0, byRow)
const suspects = Register.array("heartbeat.suspects", Schema.Boolean, false, byRow)

const beat = (i: number) =>
  loop(1, function* (count) {
    yield* write(beats.at(i), count)
    yield* wait(1)
    return again(count + 1)
  })

/** Each time process k proves to have been suspected by mistake, its time-out grows. */
const watch = (i: number, k: number) =>
  loop({ seen: 0, timeout: FIRST_TIMEOUT, suspect: false }, function* (before) {
    yield* wait(before.timeout)
    const seen = yield* read(beats.at(k))
    const suspect = seen === before.seen
    if (suspect !== before.suspect) yield* write(suspects.at(i, k), suspect)
    return again({
      seen,
      suspect,
      timeout: before.suspect && !suspect ? before.timeout + FIRST_TIMEOUT : before.timeout,
    })
  })

const start = Effect.gen(function* () {
  const i = yield* self
  yield* background(beat(i))
  for (const k of upTo(yield* processCount)) if (k !== i) yield* background(watch(i, k))
})

const suspected = Effect.gen(function* () {
  const i = yield* self
  return yield* Effect.filter(upTo(yield* processCount), (k) => read(suspects.at(i, k)))
})

/**
 * ◇P from heartbeats, given that the system is timely in the end. Every process has to be given this Layer, which
 * starts n background tasks. A query reads n registers.
 */
export const heartbeatDetector: Layer.Layer<EventuallyPerfect, never, Needs> = implement(
  EventuallyPerfect,
  (close: Close<Needs>) => ({ suspected: close(suspected) }),
  start,
)
