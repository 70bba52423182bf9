import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { operation, read, Threads } from "../../../src/index.ts"
import { x } from "../../support/programs.ts"
import { failure, run, scenarioOf, verdictOf } from "../../support/run.ts"
import { asserting, components, meeting, throwing, transaction } from "../textbook.ts"

it("finds a failed assertion on threads", async () => {
  expect(verdictOf(await run(asserting, Threads.layer({ runs: 5 })), "assertions").reason).toContain("1 came before")
})

it("gives an exception on threads the history of its round", async () => {
  const { report } = await failure(throwing, Threads.layer({ runs: 5 }))
  expect(report.properties[0].counterexample.history.map(({ name }) => name).sort()).toEqual(["first", "look"])
})

it("gives a history to one that shows before the first round too", async () => {
  const early = scenarioOf([Effect.map(operation("look", null, read(x)), () => null.field)])
  expect((await failure(early, Threads.layer())).report.properties[0].counterexample.history).toHaveLength(1)
})

describe("threads", () => {
  const layer = Threads.layer({ runs: 100 })

  it("say that atomically takes a lock", async () => {
    expect(verdictOf(await run(transaction, layer), "counted")).toMatchObject({
      status: "passed",
      reason: expect.stringContaining("lock"),
    })
  })

  it("see who is in a section, and a snapshot object", async () => {
    expect((await run(meeting, layer)).status).toBe("violated")
    expect((await run(components, layer)).status).toBe("passed")
  })
})
