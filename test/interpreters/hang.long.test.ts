import { Effect } from "effect"
import { expect, it } from "vitest"
import { Deterministic, Property, read, Symbolic, Threads } from "../../src/index.ts"
import { increment, x } from "../support/programs.ts"
import { failure, run, scenarioOf } from "../support/run.ts"

const forgotYield = Effect.sync(() => {
  while (read(x) !== 1);
})

it.each([Symbolic.layer(), Deterministic.layer(), Threads.layer()])(
  "ends a loop that takes no step, and can go on checking: %#",
  async (layer) => {
    expect((await failure(scenarioOf([read(x), Effect.andThen(read(x), forgotYield)]), layer)).message).toMatch(
      /^process 1, step 2: .* without taking a step/,
    )
    expect((await run(scenarioOf([increment], [Property.terminates]))).status).toBe("verified")
  },
)
