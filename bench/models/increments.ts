import * as Schema from "effect/Schema"
import { Property, Register, read, Scenario, write } from "waitfree"
import { incrementLoop } from "../probes/increment-loop.ts"

const count = Register.make("count", Schema.Int, 0)

export const increments = (processCount: number, steps: number): Scenario => {
  const incrementer = incrementLoop(
    steps / processCount,
    () => read(count),
    (value) => write(count, value),
  )
  return Scenario.make({
    name: "increments",
    // The fragment is the argument that workers give the default export.
    source: `${import.meta.url}#${steps}`,
    processes: Array<typeof incrementer>(processCount).fill(incrementer),
    properties: [Property.atEnd("counted", ({ value }) => value(count) > 0)],
  })
}

export default (steps: number): Scenario => increments(1, steps)
