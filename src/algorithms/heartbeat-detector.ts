import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { Identity, Memory, Timers } from "../dsl/index.ts"
import { background, EventuallyPerfect, processCount, Register, read, self, wait, write } from "../dsl/index.ts"
import { byRow, upTo } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

type Needs = Memory | Identity | Timers

const FIRST_TIMEOUT = 8

const beats = Register.array("heartbeat.beats", Schema.Int, 0, byRow)
const suspects = Register.array("heartbeat.suspects", Schema.Boolean, false, byRow)

const beat = Effect.fnUntraced(function* (i: number) {
  for (let count = 1; ; count++) {
    yield* write(beats.at(i), count)
    yield* wait(1)
  }
})

/** Each time process k proves to have been suspected by mistake, its time-out grows. */
const watch = Effect.fnUntraced(function* (i: number, k: number) {
  let [seen, timeout, suspect] = [0, FIRST_TIMEOUT, false]
  while (true) {
    yield* wait(timeout)
    const count = yield* read(beats.at(k))
    if (suspect !== (count === seen)) {
      suspect = !suspect
      yield* write(suspects.at(i, k), suspect)
      if (!suspect) timeout += FIRST_TIMEOUT
    }
    seen = count
  }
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
