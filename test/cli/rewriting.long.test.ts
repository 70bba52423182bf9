import { readFileSync } from "node:fs"
import { describe, expect, it } from "vitest"
import { exec, project, ROOT } from "../support/cli.ts"

const COUNTER = readFileSync(`${ROOT}examples/counter.ts`, "utf8")
const COMMONJS = COUNTER.replace(/import (\{.*\}) from (".*")/g, "const $1 = require($2)")
  .replace("export default", "module.exports =")
  .replace("import.meta.url", "__filename")

const isFolded = ({ code, stdout, stderr }) =>
  expect([code, stdout], stderr).toEqual([
    1,
    expect.stringMatching(/lock-free +verified[\s\S]*counter\.\w+:8 +const seen/),
  ])

describe.each(["module", "commonjs"])("in a project of type %s", (type) => {
  const user = project(type)

  it.each([
    ["counter.ts", COUNTER],
    ["counter.js", type === "module" ? COUNTER : COMMONJS],
    ["counter.mjs", COUNTER],
    ["counter.cjs", COMMONJS],
  ])("rewrites %s, as the scenario and as what it imports", async (name, source) => {
    isFolded(await user.waitfree("check", user.write(name, source)))
    isFolded(await user.waitfree("check", user.write("main.mjs", `export { default } from "./${name}"`)))
  })
})

const user = project()

it("says how to turn the rewriter on, when it is off", async () => {
  const { code, stdout } = await user.waitfree("check", user.write("counter.ts", COUNTER), "--no-instrument")
  expect([code, stdout.replace(/\s+/g, " ")]).toEqual([
    3,
    expect.stringMatching(/can spin .* at counter\.ts:\d+.*waitfree\/vite.*waitfree\/register/),
  ])
})

it("names recursion as what does not fold, when the rewriter is on", async () => {
  const source = `import { Effect, Schema } from "effect"
import { Property, read, Register, Scenario } from "waitfree"
const flag = Register.make("flag", Schema.Boolean, false)
const wait = Effect.flatMap(read(flag), (isUp) => (isUp ? Effect.void : wait))
export default Scenario.make({ name: "waits", processes: [wait], properties: [Property.terminates] })`
  const { code, stdout } = await user.waitfree("check", user.write("waits.ts", source))
  expect([code, stdout.replace(/\s+/g, " ")]).toEqual([3, expect.stringMatching(/by recursion.* at waits\.ts:4/)])
  expect(stdout).not.toContain("waitfree/vite")
})

it("leaves packages as they are", async () => {
  user.write("node_modules/library/package.json", '{ "type": "module", "main": "index.js" }')
  user.write("node_modules/library/index.js", "export const f = () => 1")
  user.write("prints.ts", 'import { f } from "library"\nconsole.log(String(f))\nexport { default } from "./counter.ts"')
  expect((await user.waitfree("check", "prints.ts")).stderr).toContain("() => 1\n")
})

it("does not use its cache for a file that has changed", async () => {
  const script = user.write("script.ts", "console.log(((n: number) => n)(1))")
  const printed = async () => (await exec(process.execPath, ["--import", "waitfree/register", script], user)).stdout
  expect([await printed(), await printed()]).toEqual(["1\n", "1\n"])
  user.write(script, "console.log(((n: number) => n)(2))")
  expect(await printed()).toBe("2\n")
})
