import { Effect } from "effect"
import { claim } from "../../../src/algorithms/catalogue/managers.ts"
import { timestampManager } from "../../../src/algorithms/index.ts"
import { queueOf, T } from "../../../src/algorithms/timestamp-manager.ts"
import { operation, Property, Scenario } from "../../../src/index.ts"
import { range } from "../../support/run.ts"

const process = Effect.as(Effect.replicateEffect(operation("claim", null, claim), 4), "finished")

export default Scenario.make({
  name: "leader",
  source: import.meta.url,
  crashes: 1,
  processes: range(4).map(() => Effect.provide(process, timestampManager)),
  properties: [Property.terminates],
})

/** The process that holds the lowest stamp, for which all the others are waiting. */
export const currentLeader = ({ value }) => queueOf(range(4).map((i) => value(T.at(i))))[0]
