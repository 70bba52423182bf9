import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Ballots, Identity, Memory } from "../dsl/index.ts"
import { processCount, Register, read, Stamp, self, stampAfter, write } from "../dsl/index.ts"
import { byRow, collect } from "./collect.ts"

/** A lock whose wait-free start fixes the order of entry. Each part is given the result of the doorway. */
export interface DoorwayLock<Place, R> {
  readonly doorway: Effect.Effect<Place, never, R>
  readonly lock: (place: Place) => Effect.Effect<void, never, R>
  readonly unlock: Effect.Effect<void, never, R>
}

/** Lamport's bakery: first come, first served, from single-writer registers. Its tickets grow without bound. */
export const makeBakeryLock = (name: string): DoorwayLock<Stamp, Memory | Identity | Ballots> => {
  const choosing = Register.array(`${name}.choosing`, Schema.Boolean, false, byRow)
  const number = Register.array(`${name}.number`, Schema.NullOr(Stamp.schema), null, byRow)

  return {
    doorway: Effect.gen(function* () {
      const i = yield* self
      yield* write(choosing.at(i), true)
      const ticket = yield* stampAfter(yield* collect(number))
      yield* write(number.at(i), ticket)
      yield* write(choosing.at(i), false)
      return ticket
    }),
    lock: Effect.fnUntraced(function* (ticket: Stamp) {
      const [i, n] = [yield* self, yield* processCount]
      for (let j = 0; j < n; j++) {
        if (j === i) continue
        while (yield* read(choosing.at(j)));
        while (true) {
          const other = yield* read(number.at(j))
          if (other === null || (Stamp.order(ticket, other) || i - j) < 0) break
        }
      }
    }),
    unlock: Effect.flatMap(self, (i) => write(number.at(i), null)),
  }
}
