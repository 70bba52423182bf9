// Each fixture holds what `waitfree check --json` printed, in that release, for the catalogue's entries with a violation.

import { readFileSync } from "node:fs"
import { gunzipSync } from "node:zlib"
import { describe, expect, it } from "vitest"
import { readStored } from "../../src/cli/stored.ts"
import { project, ROOT } from "../support/cli.ts"

const user = project()

describe.each(["e2c3e8c", "b941eff"])("saved by %s", (release) => {
  const text = String(gunzipSync(readFileSync(`${ROOT}test/fixtures/catalogue-${release}.jsonl.gz`)))
  const reports = text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))

  it.concurrent.each(reports)("$scenario opens whole, and each counterexample still replays", async (report) => {
    const file = user.write(`${release}-${reports.indexOf(report)}.json`, JSON.stringify(report))
    expect(readStored(user.path(file))).toEqual([report])
    const { code, stdout, stderr } = await user.waitfree("replay", file, "--json")
    const broken = ({ properties }) =>
      properties.filter(({ counterexample }) => counterexample).map(({ name, status }) => [name, status])
    expect([code, stderr]).toEqual([1, ""])
    expect(broken(JSON.parse(stdout))).toEqual(broken(report))
  })
})
