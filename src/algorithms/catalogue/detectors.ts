import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { EventuallyPerfect, Model } from "../../dsl/index.ts"
import { forever, leader, Property, Register, Scenario, suspected, wait, write } from "../../dsl/index.ts"
import { byRow, upTo } from "../collect.ts"
import { heartbeatDetector } from "../heartbeat-detector.ts"
import { timerOmega } from "../timer-omega.ts"
import type { Definition, Header } from "./entry.ts"

const suspects = Register.array("suspects", Schema.Array(Schema.Int), [], byRow)
const leaders = Register.array("leaders", Schema.Int, -1, byRow)

/** Keeps a register up to date with a detector's answer, for the property to look at. */
const publish = <A, R>(answer: Effect.Effect<A, never, R>, register: Register<A>) =>
  forever(
    Effect.andThen(
      Effect.flatMap(answer, (value) => write(register, value)),
      wait(4),
    ),
  )

const liveOf = (n: number, crashed: ReadonlyArray<number>): Array<number> => upTo(n).filter((i) => !crashed.includes(i))

export const suspicionScenario = (
  header: Header,
  n: number,
  detector: Layer.Layer<EventuallyPerfect, never, Model>,
): Scenario =>
  Scenario.make({
    ...header,
    crashes: n - 1,
    processes: upTo(n).map((i) => Effect.provide(publish(suspected, suspects.at(i)), detector)),
    properties: [
      Property.eventually("suspects-exactly-the-crashed", ({ value, crashed }) =>
        liveOf(n, crashed).every((i) => value(suspects.at(i)).join() === crashed.join()),
      ),
    ],
  })

/** The detector is built for one crash. */
export const electionScenario = (header: Header, n: number, crashes: number): Scenario =>
  Scenario.make({
    ...header,
    crashes,
    processes: upTo(n).map((i) => Effect.provide(publish(leader(upTo(n)), leaders.at(i)), timerOmega(1))),
    properties: [
      Property.eventually("one-live-leader", ({ value, crashed }) => {
        const named = liveOf(n, crashed).map((i) => value(leaders.at(i)))
        return named.every((elected) => elected === named[0] && liveOf(n, crashed).includes(elected))
      }),
    ],
  })

export const detectors = {
  "heartbeat-detector": {
    summary: "◇P from heartbeats (unbounded: sample it)",
    n: 3,
    make: (header, n) => suspicionScenario(header, n, heartbeatDetector),
  },
  "timer-omega": {
    summary: "Ω from timers, for one crash (unbounded: sample it)",
    n: 3,
    min: 2,
    make: (header, n) => electionScenario(header, n, 1),
  },
} satisfies Record<string, Definition>
