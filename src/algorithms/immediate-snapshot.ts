import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Identity, type Memory, processCount, Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"

/**
 * The one-shot immediate snapshot of Borowsky and Gafni. Each caller gets a set of processes that includes itself;
 * the sets are nested; and a process in your set has a set within yours. It is wait-free, in at most n(n+1) steps.
 */
export const makeImmediateSnapshot = (name: string): Effect.Effect<ReadonlyArray<number>, never, Memory | Identity> => {
  const levels = Register.array(name, Schema.NullOr(Schema.Int), null, byRow)
  return Effect.gen(function* () {
    const [i, n] = [yield* self, yield* processCount]
    for (let level = n; ; level--) {
      yield* write(levels.at(i), level)
      const below: Array<number> = []
      for (let k = 0; k < n; k++) {
        const other = yield* read(levels.at(k))
        if (other !== null && other <= level) below.push(k)
      }
      if (below.length >= level) return below
    }
  })
}
