import { expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import { Threads } from "../../../src/index.ts"
import { run, statuses } from "../../support/run.ts"

it.each([
  "peterson",
  "bakery",
  "fast-mutex",
  "test-and-set-lock",
  "mcs-lock",
  "paxos",
  "randomized-test-and-set",
  "bounded-buffer",
])("%s passes on threads", async (name) => {
  const found = Object.values(
    statuses(await run(catalogue[name](), Threads.layer({ runs: name === "paxos" ? 20 : 200 }))),
  )
  expect(found).toContain("passed")
  expect(found).not.toContain("violated")
})

it("catches the bakery without choosing", async () => {
  const report = await run(catalogue["bakery:no-choosing"](2), Threads.layer({ runs: 100_000 }), {
    properties: ["mutual-exclusion"],
  })
  expect(report.status).toBe("violated")
})
