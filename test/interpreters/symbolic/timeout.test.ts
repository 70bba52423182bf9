import { afterEach, expect, it, vi } from "vitest"
import { catalogue } from "../../../src/algorithms/index.ts"
import { Budget } from "../../../src/check/budget.ts"
import { finish } from "../../../src/check/work.ts"
import { host } from "../../../src/host/index.ts"
import { verify } from "../../../src/symbolic/verify.ts"
import { statuses } from "../../support/run.ts"

afterEach(() => vi.restoreAllMocks())

it.each(["auditing", "counting steps"])("keeps a violation if the time runs out while %s", (phase) => {
  let [now, report] = [0, undefined]
  vi.spyOn(host, "now").mockImplementation(() => now)
  const budget = new Budget({ timeout: 1 })
  vi.spyOn(budget, "progress", "set").mockImplementation((progress) => {
    if (progress.phase === phase) now = 60_000
  })
  budget.within(() => {
    report = finish(verify(catalogue["no-manager"](2), ["lock-free"], {}, budget))
  })
  expect([now, statuses(report)]).toEqual([60_000, { "lock-free": "violated" }])
})
