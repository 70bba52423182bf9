import { describe, expect, it } from "vitest"
import { Threads } from "../../../src/index.ts"
import { failure, run } from "../../support/run.ts"
import { churning, crowded, hoarding, killed } from "./scenarios.ts"

describe("shared memory", () => {
  it("reuses storage, and never tears a large value", async () => {
    expect((await run(churning, Threads.layer({ runs: 2, jitter: false, maxStorage: 1, watchdog: 60 }))).status).toBe(
      "passed",
    )
  })

  it("stops with a clear error at the storage limit", async () => {
    expect((await failure(hoarding, Threads.layer({ maxStorage: 1 }))).message).toMatch(
      /^process 0, step \d+: .*more than 1 MB.*maxStorage/,
    )
  })

  it("loses no read-modify-write, with more workers than cores", async () => {
    const report = await run(crowded, Threads.layer({ runs: 3, jitter: false, watchdog: 60 }))
    expect(report).toMatchObject({ status: "passed", stats: { runs: 3, unfinished: 0 } })
  })

  it("is left whole, and blocks nobody, when a worker is terminated", async () => {
    const report = await run(killed, Threads.layer({ kill: () => 0, runs: 3, seed: 2 }))
    expect(report.status).toBe("passed")
    expect(report.outcomes.every(([, survivor]) => survivor)).toBe(true)
  })
})
