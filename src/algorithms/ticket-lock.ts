import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { fetchAndAdd, type Memory, type ReadModifyWrite, Register, read } from "../dsl/index.ts"
import type { DoorwayLock } from "./bakery.ts"

/** Each process takes the next ticket, and waits until that is served. Both numbers grow without bound. */
export const makeTicketLock = (name: string): DoorwayLock<number, Memory | ReadModifyWrite> => {
  const next = Register.make(`${name}.next`, Schema.Int, 0)
  const serving = Register.make(`${name}.serving`, Schema.Int, 0)

  return {
    doorway: fetchAndAdd(next, 1),
    lock: Effect.fnUntraced(function* (ticket: number) {
      while ((yield* read(serving)) !== ticket);
    }),
    unlock: Effect.asVoid(fetchAndAdd(serving, 1)),
  }
}
