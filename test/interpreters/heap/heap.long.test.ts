import { expect, it } from "vitest"
import { Threads } from "../../../src/index.ts"
import { waitfree } from "../../support/cli.ts"
import { run, statuses, verdictOf } from "../../support/run.ts"
import { doubleFree, identities, longQueue, longRings, reuse, staleRead } from "./programs.ts"

const few = Threads.layer({ runs: 60 })

it("keeps the rules of pointers on threads", async () => {
  expect((await run(identities, few)).status).toBe("passed")
  expect(statuses(await run(staleRead, few))).toEqual({ "all-true": "passed", "memory-safe": "violated" })
  expect(verdictOf(await run(doubleFree, few), "memory-safe").reason).toContain("frees sentinel a second time")
  expect((await run(reuse, few)).outcomes).toEqual([[[false, 1]], [[true, 2]]])
})

it.each([longQueue, longRings])(
  "runs $name in a fraction of the storage that its nodes would take",
  async (scenario) => {
    expect((await run(scenario, Threads.layer({ runs: 1, jitter: false, maxStorage: 16, watchdog: 600 }))).status).toBe(
      "passed",
    )
  },
)

it.each(["hazard-stack", "ms-queue", "harris-list", "herlihy-wing-queue"])("runs %s on threads", async (name) => {
  const { stdout } = await waitfree([
    "check",
    name,
    "--with",
    "threads",
    "--runs",
    "8",
    "--set",
    "capacity=3",
    "--json",
  ])
  expect(verdictOf(JSON.parse(stdout), "linearizable")).toMatchObject({
    status: "passed",
    reason: expect.stringContaining("workload"),
  })
})
