import { Effect, Stream } from "effect"
import { expect, it } from "vitest"
import { catalogue } from "../../../../src/algorithms/index.ts"
import { traces } from "../../../../src/index.ts"

it("last-zero -n 15 has the 147,456 traces that GenMC's test suite gives", async () => {
  expect(await Effect.runPromise(Stream.runCount(traces(catalogue["last-zero"](15))))).toBe(147_456)
})
