import { Effect, Schema } from "effect"
import { managed, timestampManager } from "../../../dist/algorithms.js"
import { operation, Property, Register, read, Scenario, Stamp, self, write } from "../../../dist/index.js"

const X = Register.make("X", Schema.Int, 0)
const T = Register.array("manager.T", Schema.NullOr(Stamp.schema), null, { writer: (i) => i })
const processes = [0, 1, 2, 3]

const claim = Effect.gen(function* () {
  const i = yield* self
  do yield* write(X, i)
  while ((yield* read(X)) !== i)
})

const call = operation("claim", null, managed(claim, { every: 2 }))
const process = Effect.as(Effect.replicateEffect(call, 4), "finished")

export default Scenario.make({
  name: "leader",
  source: import.meta.url,
  crashes: 1,
  processes: processes.map(() => Effect.provide(process, timestampManager)),
  properties: [Property.terminates],
})

/** The process that holds the lowest stamp, for which all the others are waiting. */
export const currentLeader = ({ value }) => {
  const stamps = processes.map((i) => value(T.at(i)))
  return processes.filter((i) => stamps[i] !== null).sort((a, b) => Stamp.order(stamps[a], stamps[b]))[0]
}
