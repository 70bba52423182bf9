import { chmodSync, readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { CLI, exec, project, ROOT } from "../support/cli.ts"

const user = project()
const [traces, runs] = [...readFileSync(`${ROOT}docs/machines.md`, "utf8").matchAll(/```sh\n([^`]*)```/g)].map(
  ([, block]) => block,
)

/** Runs a block of the page, with an `npx` that runs this build. */
const shell = async (block) => {
  chmodSync(user.path(user.write("npx", `#!/bin/sh\nshift\nexec "${process.execPath}" "${CLI}" "$@"\n`)), 0o755)
  return (await exec("sh", ["-c", block], { ...user, env: { PATH: `${user.cwd}:${process.env.PATH}` } })).stdout
}

it("adds up the shards of traces, as the docs show", async () => {
  expect(await shell(traces)).toBe((await user.waitfree("traces", "last-zero", "-n", "12", "--count")).stdout)
})

it("adds up the shards of sampled runs, as the docs show", async () => {
  const whole = [
    "check",
    "splitter:late-claim",
    "--with",
    "deterministic",
    "--runs",
    "2000",
    "--shard",
    "1/1",
    "--json",
  ]
  const { outcomes, properties } = JSON.parse((await user.waitfree(...whole)).stdout)
  const violated = properties.flatMap(({ name, status }) => (status === "violated" ? name : [])).sort()
  expect(JSON.parse(await shell(runs))).toEqual({ runs: 2000, outcomes: outcomes.length, violated })
})

it("gives each of four shards its own quarter of a lopsided search", async () => {
  const counts = []
  for (const index of [1, 2, 3, 4])
    counts.push(
      Number((await user.waitfree("traces", "last-zero", "-n", "15", "--count", "--shard", `${index}/4`)).stdout),
    )
  expect(counts.reduce((sum, count) => sum + count)).toBe(147_456)
  expect(Math.max(...counts)).toBeLessThan(0.3 * 147_456)
})
