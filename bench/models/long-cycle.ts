import { Effect, Schema } from "effect"
import { forever, operation, Property, Register, read, Scenario, until, write } from "waitfree"

const hand = Register.make("hand", Schema.Int, 0)

/** One process, whose every call moves a hand once round a dial of n places. */
export default (n: number) => {
  const tick = Effect.flatMap(read(hand), (at) => Effect.as(write(hand, (at + 1) % n), at + 1))
  return Scenario.make({
    name: "long-cycle",
    processes: [
      forever(
        operation(
          "lap",
          null,
          until(tick, (at) => at === n),
        ),
      ),
    ],
    properties: [Property.waitFree, Property.always("on-the-dial", ({ value }) => value(hand) < n)],
  })
}
