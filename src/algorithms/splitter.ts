import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Identity, type Memory, Register, read, self, write } from "../dsl/index.ts"

export type Direction = "stop" | "left" | "right"

export type Splitter = Effect.Effect<Direction, never, Memory | Identity>

export const ProcessOrNone = Schema.NullOr(Schema.Int)

export const splitterOver = (last: Register<number | null>, closed: Register<boolean>): Splitter =>
  Effect.gen(function* () {
    const i = yield* self
    yield* write(last, i)
    if (yield* read(closed)) return "right"
    yield* write(closed, true)
    return (yield* read(last)) === i ? "stop" : "left"
  })

/**
 * A one-shot splitter. Of the processes that enter, at most one stops, not all go left and not all go right; alone,
 * a process stops. It is wait-free, in at most 4 steps on two registers.
 */
export const makeSplitter = (name: string): Splitter =>
  splitterOver(
    Register.make(`${name}.last`, ProcessOrNone, null),
    Register.make(`${name}.closed`, Schema.Boolean, false),
  )
