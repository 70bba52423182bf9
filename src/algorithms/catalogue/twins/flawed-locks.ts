import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Ballots, Identity, Memory } from "../../../dsl/index.ts"
import { processCount, Register, read, Stamp, self, stampAfter, write } from "../../../dsl/index.ts"
import type { DoorwayLock } from "../../bakery.ts"
import { byRow, collect } from "../../collect.ts"
import type { Lock } from "../../filter-lock.ts"

const turn = Register.make("turn", Schema.Int, 0)
const flag = Register.array("flag", Schema.Boolean, false, byRow)
const number = Register.array("number", Schema.NullOr(Stamp.schema), null, byRow)

/** Half of Peterson's lock. A process waits for ever if the other does not come. */
export const turnOnlyLock: Lock = {
  lock: Effect.gen(function* () {
    const i = yield* self
    yield* write(turn, 1 - i)
    while ((yield* read(turn)) !== i);
  }),
  unlock: Effect.void,
}

/** The other half. Both wait for ever if they come together. */
export const flagsOnlyLock: Lock = {
  lock: Effect.gen(function* () {
    const i = yield* self
    yield* write(flag.at(i), true)
    while (yield* read(flag.at(1 - i)));
  }),
  unlock: Effect.flatMap(self, (i) => write(flag.at(i), false)),
}

/** The bakery without `choosing`. A process can pass another that has an earlier ticket and has not written it yet. */
export const noChoosingLock: DoorwayLock<Stamp, Memory | Identity | Ballots> = {
  doorway: Effect.gen(function* () {
    const ticket = yield* stampAfter(yield* collect(number))
    yield* write(number.at(yield* self), ticket)
    return ticket
  }),
  lock: Effect.fnUntraced(function* (ticket: Stamp) {
    const [i, n] = [yield* self, yield* processCount]
    for (let j = 0; j < n; j++) {
      while (j !== i) {
        const other = yield* read(number.at(j))
        if (other === null || (Stamp.order(ticket, other) || i - j) < 0) break
      }
    }
  }),
  unlock: Effect.flatMap(self, (i) => write(number.at(i), null)),
}
