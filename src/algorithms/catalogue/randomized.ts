import * as Effect from "effect/Effect"
import { type Coins, coin, operation, Property, Scenario } from "../../dsl/index.ts"
import { makeRandomizedTestAndSet } from "../randomized-test-and-set.ts"
import type { Definition } from "./entry.ts"

const oneWinner: Property<boolean> = Property.always(
  "one-winner",
  ({ results: [first, second] }) => first === undefined || first !== second,
)

const testAndSet = (summary: string, flip: Effect.Effect<boolean, never, Coins>): Definition => ({
  summary,
  min: 2,
  max: 2,
  make: (header) => {
    const process = operation("testAndSet", null, makeRandomizedTestAndSet("R", flip))
    return Scenario.make({
      ...header,
      crashes: 1,
      processes: [process, process],
      properties: [oneWinner, Property.waitFree],
    })
  },
})

export const randomized = {
  "randomized-test-and-set": testAndSet("Test-and-set for two, from registers and coins", coin),
  "randomized-test-and-set:no-coin": testAndSet("Flawed: its coin always says yes", Effect.succeed(true)),
} satisfies Record<string, Definition>
