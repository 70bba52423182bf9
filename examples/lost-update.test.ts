import { Effect } from "effect"
import { expect, it } from "vitest"
import { check, Deterministic, Symbolic, Threads } from "waitfree"
import scenario from "./lost-update.ts"

it.each([Deterministic.layer({ seed: 1 }), Threads.layer(), Symbolic.layer()])(
  "loses an update",
  async (layer) => {
    const report = await Effect.runPromise(check(scenario).pipe(Effect.provide(layer)))
    expect(report.status).toBe("violated")
  },
  30_000,
)
