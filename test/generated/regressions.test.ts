import { Effect, Schema } from "effect"
import { expect, it } from "vitest"
import { background, operation, Property, Register, read, Scenario, Spec, write } from "../../src/index.ts"
import { SETTINGS, type Setting, throughCheck } from "./searches.ts"

it.each(Object.keys(SETTINGS) as Array<Setting>)(
  "does not verify a history whose only call no execution makes, with reduction %s",
  async (setting) => {
    const x = Register.make("x", Schema.Int, 0)
    // Merging tries the first read on 1, which it never gives, and so learns of the call.
    const process = Effect.gen(function* () {
      if ((yield* read(x)) === 1) yield* operation("read", null, read(x))
      yield* write(x, 1)
    })
    // Nothing moves once the process has returned.
    const hasty = background(operation("read", null, read(x)))
    for (const processes of [[process], [hasty]]) {
      const scenario = Scenario.make({
        name: "no-call",
        processes,
        properties: [Property.linearizable(Spec.register(0))],
      })
      const { properties } = await throughCheck(scenario, ["linearizable"], setting)
      expect(properties[0].status).toBe("inconclusive")
    }
  },
)
