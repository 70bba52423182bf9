import { expect, it } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import { Symbolic } from "../../../src/index.ts"
import { waitfree } from "../../support/cli.ts"
import { run } from "../../support/run.ts"

it("finds SPIN's count of states on two threads as on one", async () => {
  const args = ["check", "bench/models/racy-counter.ts", "-n", "9", "--no-reduction", "--json"]
  const [two, one] = [await waitfree(args), await waitfree([...args, "--no-parallel"])]
  expect(JSON.parse(two.stdout)).toMatchObject({ status: "verified", stats: { states: 7_231_391 } })
  expect(two.stdout).toBe(one.stdout)
})

it("gives the same report on two threads while reductions are revised and states widen", async () => {
  const on = (parallel) =>
    run(catalogue["anonymous-snapshot-strict"](2), Symbolic.layer({ parallel, reduction: ["partial-order"] }))
  const two = await on(true)
  // The second thread starts at about 730,000.
  expect(two.stats.states).toBeGreaterThan(850_000)
  expect(two).toEqual(await on(false))
})

it.each(["mutual-exclusion", "terminates"])(
  "ends a search for %s that outgrows its memory as inconclusive",
  async (property) => {
    const { code, stdout } = await waitfree([
      "check",
      "filter-lock",
      "-n",
      "7",
      "--max-memory",
      "300",
      "--property",
      property,
    ])
    expect([code, stdout]).toEqual([3, expect.stringContaining("the memory budget of 300 MB ran out")])
  },
)
