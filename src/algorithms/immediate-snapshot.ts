import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { again, done, type Identity, loop, type Memory, processCount, Register, self, write } from "../dsl/index.ts"
import { byRow, collect } from "./collect.ts"

/**
 * The one-shot immediate snapshot of Borowsky and Gafni. Each caller gets a set of processes that includes itself;
 * the sets are nested; and a process in your set has a set within yours. It is wait-free, in at most n(n+1) steps.
 */
export const makeImmediateSnapshot = (name: string): Effect.Effect<ReadonlyArray<number>, never, Memory | Identity> => {
  const levels = Register.array(name, Schema.NullOr(Schema.Int), null, byRow)
  return Effect.flatMap(processCount, (n) =>
    loop(n, function* (level) {
      yield* write(levels.at(yield* self), level)
      const below = (yield* collect(levels)).flatMap((other, k) => (other !== null && other <= level ? k : []))
      return below.length >= level ? done(below) : again(level - 1)
    }),
  )
}
