import * as Effect from "effect/Effect"
import * as Schedule from "effect/Schedule"
import { Misuse } from "../../base/index.ts"
import { isRegister } from "./cell.ts"
import { running } from "./running.ts"
import { watcherNow } from "./watcher.ts"

type AnyEffect = Effect.Effect<unknown, unknown, unknown>
type Combinator = (...given: ReadonlyArray<unknown>) => unknown

/** With a schedule or a number of times, a repetition counts its attempts where they cannot be seen. */
const keepsNoCount = (name: string, options: unknown): boolean =>
  name === "forever" ||
  name === "eventually" ||
  (typeof options === "object" &&
    !Schedule.isSchedule(options) &&
    Object.keys(options ?? {}).every((key) => key === "until" || key === "while"))

/** Makes each attempt a checkpoint with no variables, unless it looks at which attempt it is. */
const repeated = (name: string, repeat: Combinator, attempt: AnyEffect, rest: ReadonlyArray<unknown>): unknown =>
  !keepsNoCount(name, rest[0])
    ? repeat(attempt, ...rest)
    : Effect.suspend(() => {
        const frame = watcherNow()?.frame()
        const watched = Effect.updateService(
          attempt,
          Schedule.CurrentMetadata,
          (metadata) =>
            new Proxy(metadata, {
              get: (target, key) => {
                frame?.stop()
                return Reflect.get(target, key)
              },
            }),
        )
        const turn = Effect.suspend(() => {
          running.task?.fuel.lap(name === "forever")
          frame?.at(`Effect.${name} 0 `)
          frame?.yields(attempt)
          return frame === undefined ? attempt : watched
        })
        return repeat(turn, ...rest) as AnyEffect
      })

/** What rewritten code finds in `globalThis.$waitfreeLoops`, under every interpreter and outside them. */
const loops = {
  turn: (): void => running.task?.fuel.turn(),
  lap: (isEndless: boolean): void => {
    running.task?.fuel.lap(isEndless)
    running.task?.fuel.turn()
  },
  idleAssertion: (): void => {
    if (running.task !== undefined)
      throw new Misuse("assert gives an Effect, which checks nothing until it is run: write yield* assert(…)")
  },
  dropped: (value: unknown, line: number): void => {
    if (Effect.isEffect(value)) running.task?.fuel.slip("Effect", line, loops.dropped)
  },
  tested: (value: unknown, line: number): void => {
    if (isRegister(value)) running.task?.fuel.slip("register", line, loops.tested)
  },
  /** Stands in for `Effect.repeat`, `retry`, `forever` or `eventually`. */
  repeating:
    (name: string, repeat: Combinator): Combinator =>
    (...given) =>
      Effect.isEffect(given[0])
        ? repeated(name, repeat, given[0], given.slice(1))
        : (attempt: AnyEffect) => repeated(name, repeat, attempt, given),
  /** Stands in for `Effect.cached` and its kin, which make an Effect with a state of its own. */
  remembering: (name: string, cache: Combinator): Combinator => {
    const flagged = (made: unknown): unknown =>
      Effect.isEffect(made)
        ? Effect.tap(made, () => Effect.sync(() => watcherNow()?.hides(`Effect.${name}`)))
        : (attempt: AnyEffect) => flagged((made as Combinator)(attempt))
    return (...given) => flagged(cache(...given))
  },
}

export const exposeLoops = (): void => {
  if (!("$waitfreeLoops" in globalThis))
    Object.defineProperty(globalThis, "$waitfreeLoops", { value: loops, configurable: true })
}
