import { expect, it } from "vitest"
import { catalogue } from "../../../dist/algorithms.js"
import { Threads } from "../../../dist/index.js"
import { run } from "../../support/run.ts"

it.each(["peterson", "swap-consensus", "randomized-test-and-set"])("%s passes for two", async (name) => {
  expect((await run(catalogue[name](2), Threads.layer({ runs: 200 }))).status).toBe("passed")
})

it("catches the bakery without choosing", async () => {
  const report = await run(catalogue["bakery:no-choosing"](2), Threads.layer({ runs: 100_000 }), {
    properties: ["mutual-exclusion"],
  })
  expect(report.status).toBe("violated")
})
