import * as Schema from "effect/Schema"
import { again, done, loop, operation, Property, Scenario } from "waitfree"
import { makeSnapshot } from "waitfree/algorithms"

const { update, scan } = makeSnapshot("R", Schema.Int, 0)

/**
 * Two processes update and scan in turn, for `calls` calls each, and count the scans that miss their own update.
 * Linearizability is not claimed, because that needs the whole history, which has to grow with the round.
 */
export default (calls: number): Scenario => {
  const caller = (i: number) =>
    loop({ made: 0, stale: 0 }, function* ({ made, stale }) {
      if (made >= calls) return done(stale)
      yield* operation("update", [i, made], update(made))
      const view = yield* operation("scan", null, scan)
      return again({ made: made + 2, stale: stale + Number(view[i] !== made) })
    })
  return Scenario.make({
    name: "long-snapshot",
    processes: [caller(0), caller(1)],
    properties: [Property.atEnd("sees-own-updates", ({ results }) => results.every((stale) => stale === 0))],
  })
}
