// Which files are rewritten, on each route, and what a verdict says of those that are not.

import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs"
import { describe, expect, it } from "vitest"
import { CLI, exec, folder, project, ROOT } from "../../support/cli.ts"
import { bun, deno } from "../../support/runtimes.ts"

const user = project()
const node = (...args) => exec(process.execPath, args, { ...user, env: { NO_COLOR: "1" } })
const hooked = (script) => node("--import", "waitfree/register", script)

const SPIN = `import { Effect } from "effect"
import { read } from "waitfree"
export const wait = (flag) => Effect.gen(function* () { while (!(yield* read(flag))); })`

const library = (place, name, manifest, source = SPIN) => {
  user.write(`${place}/package.json`, JSON.stringify({ name, type: "module", exports: "./dist/index.js", ...manifest }))
  user.write(`${place}/dist/index.js`, source)
}
library("node_modules/declared", "declared", { peerDependencies: { waitfree: "*" } })
library("node_modules/undeclared", "undeclared", {})
library("packages/linked", "linked", { dependencies: { waitfree: "*" } })
symlinkSync(user.path("packages/linked"), user.path("node_modules/linked"))
user.write("package.json", JSON.stringify({ type: "module", devDependencies: { declared: "*", linked: "*" } }))

/** A scenario in which one process waits, with the `wait` of a module, for another. */
const waitingWith = (name, specifier) =>
  user.write(
    `${name}.ts`,
    `import { Schema } from "effect"
    import { Property, Register, Scenario, write } from "waitfree"
    import { wait } from "${specifier}"
    const flag = Register.make("flag", Schema.Boolean, false)
    export default Scenario.make({
      name: "${name}",
      processes: [wait(flag), write(flag, true)],
      properties: [Property.atEnd("raised", ({ value }) => value(flag))],
    })`,
  )

user.write("n.json", "1")
user.write("comment.ts", `// $wf and $waitfree\nexport const price = { $wf: "$wft" }.$wf\n${SPIN}`)
user.write("assertion.ts", `import n from "./n.json" assert { type: "json" }\nexport { n }\n${SPIN}`)
user.write("clash.ts", `export const $wf1 = 1\n${SPIN}`)
const FOLDING = [
  waitingWith("a", "declared"),
  waitingWith("b", "linked"),
  waitingWith("c", "./comment.ts"),
  waitingWith("d", "./assertion.ts"),
]
const CLASHING = waitingWith("e", "./clash.ts")
const CLASH = /clash\.ts is not rewritten: it has a variable named \$wf1/

/** Code that checks scenarios in turn, and prints the verdicts. */
const checking = (files) => `import { Effect } from "effect"
import { check, Symbolic } from "waitfree"
for (const load of [${files.map((file) => `() => import("./${file}")`)}]) {
  const report = await Effect.runPromise(Effect.provide(check((await load()).default), Symbolic.layer()))
  console.log("verdict", report.status, report.properties[0].reason ?? "")
}`
const verdictsIn = ({ stdout }) => stdout.match(/(?<=^verdict ).*/gm)?.map((line) => line.trim())
const EXPECTED = [...FOLDING.map(() => "verified"), expect.stringMatching(CLASH)]

describe("loops fold in a package that depends on waitfree and beside its names, and a skipped file is named", () => {
  it("on the command line", async () => {
    expect(await user.waitfree("check", ...FOLDING)).toMatchObject({ code: 0 })
    const { stdout } = await user.waitfree("check", CLASHING, "--json")
    expect(JSON.parse(stdout).properties[0].reason).toMatch(CLASH)
    expect(stdout).toMatch(/can spin in a loop at clash\.ts:4, which does not fold, since that file is not rewritten/)
  })

  it("under the hook", async () => {
    expect(verdictsIn(await hooked(user.write("script.ts", checking([...FOLDING, CLASHING]))))).toEqual(EXPECTED)
  })

  it("under the plugin, with a file that is excluded, and one that an unrelated test has loaded first", async () => {
    user.write("excluded.ts", SPIN)
    user.write("helper.ts", "export const helper = () => 1")
    const test = (body) => `import { expect, it } from "vitest"\nimport { helper } from "./helper.ts"\n${body}`
    user.write("1.test.ts", test('it("is plain", () => expect(String(helper)).not.toContain("waitfree"))'))
    const checks = checking([...FOLDING, CLASHING, waitingWith("f", "./excluded.ts")])
    user.write("2.test.ts", test(`${checks}\nit("is not", () => expect(String(helper)).toContain("waitfree"))`))
    user.write(
      "vitest.config.ts",
      `import { BaseSequencer } from "vitest/node"
      import waitfree from "waitfree/vite"
      class ByName extends BaseSequencer { sort = (files) => files.toSorted((a, b) => a.moduleId < b.moduleId ? -1 : 1) }
      export default {
        plugins: [waitfree({ exclude: "excluded.*" })],
        test: { fileParallelism: false, sequence: { sequencer: ByName } },
      }`,
    )
    const result = await node(`${ROOT}node_modules/vitest/vitest.mjs`, "run")
    expect(result.code, result.stdout + result.stderr).toBe(0)
    expect(verdictsIn(result)).toEqual([...EXPECTED, expect.stringContaining("excluded.ts is not rewritten")])
  })
})

it("tells the author of a package that does not fold what to declare", async () => {
  const { stdout } = await user.waitfree("check", waitingWith("g", "undeclared"), "--json")
  expect(stdout).toMatch(/in a package at node_modules\/undeclared.*peerDependencies/)
})

it("the hook leaves unrelated JavaScript to Node", async () => {
  user.write(
    "plain/main.js",
    `import assert from "node:assert"
    import old from "./old/index.js"
    function name(user) { return user.profile.name() }
    for (const fail of [() => name({ profile: {} }), () => assert.ok(name.length > 3)])
      try { fail() } catch (error) { console.log(error.message, /main.js:\\d+:\\d+/.exec(error.stack)[0]) }
    console.log(String(name), old)`,
  )
  user.write("plain/old/package.json", "{}")
  user.write("plain/old/index.js", "module.exports = [`\nexport A=1`, typeof require.cache]")
  const [alone, withHook] = [await node("plain/main.js"), await hooked("plain/main.js")]
  expect(alone.stdout).toContain("user.profile.name is not a function")
  expect(withHook).toEqual(alone)
})

it("the hook runs a CommonJS script, and names a file that was loaded too early to be rewritten", async () => {
  user.write("early.cjs", "exports.f = () => 1")
  user.write("late.cts", 'require("waitfree"); require("./early.cjs")')
  user.write("prints.mjs", checking([FOLDING[0]]))
  const script = `require("./early.cjs"); require(__dirname + "/late.cts")
  if (require.main === module) import(["./prints.mjs"].join())`
  expect(verdictsIn(await hooked(user.write("script.cts", script)))).toEqual([
    expect.stringContaining("early.cjs is not rewritten: it was loaded before"),
  ])
})

it("a constant in a namespace decides a verdict under the hook", async () => {
  user.write(
    "limit.ts",
    `import { Schema } from "effect"
    import { Property, Register, Scenario, write } from "waitfree"
    class Counter {}
    namespace Counter { export const LIMIT = 1 }
    const count = Register.make("count", Schema.Int, 0)
    const inLimit = Property.atEnd("in-limit", ({ value }) => !(value(count) > Counter.LIMIT))
    export default Scenario.make({ name: "limit", processes: [write(count, 2)], properties: [inLimit] })`,
  )
  expect(verdictsIn(await hooked(user.write("limits.ts", checking(["limit.ts"]))))).toEqual([
    expect.stringMatching(/^violated/),
  ])
})

it("state that the compiler moves out of an object is not taken for seen", async () => {
  const counters = {
    accessor: "class Count { @same accessor n = 0; up() { return ++this.n } }",
    private: "class Count { #n = 0; @same up() { return ++this.#n } }",
  }
  const files = Object.entries(counters).map(([name, count]) =>
    user.write(
      `${name}.ts`,
      `import { Effect, Schema } from "effect"
      import { Property, Register, read, Scenario, write } from "waitfree"
      const same = (value) => value
      ${count}
      const x = Register.make("x", Schema.Int, 0)
      const main = Effect.gen(function* () {
        const count = new Count()
        do yield* read(x); while (count.up() < 50)
        yield* write(x, 1)
      })
      const stays = Property.always("stays", ({ value }) => value(x) === 0)
      export default Scenario.make({ name: "${name}", processes: [main], properties: [stays] })`,
    ),
  )
  const { stdout } = await user.waitfree("check", ...files)
  expect(stdout.match(/^\w+: \w+ \(/gm)).toEqual(["accessor: violated (", "private: violated ("])
})

const odd = folder()

it("works with a # in the path above node_modules", async () => {
  const modules = odd.path("c#/node_modules")
  odd.write("c#/counter.ts", readFileSync(`${ROOT}examples/counter.ts`))
  for (const part of ["dist", "package.json"]) cpSync(ROOT + part, `${modules}/waitfree/${part}`, { recursive: true })
  for (const name of readdirSync(`${ROOT}node_modules`).filter((each) => !each.startsWith(".")))
    symlinkSync(`${ROOT}node_modules/${name}`, `${modules}/${name}`)
  const command = ["node_modules/waitfree/dist/cli.js", "check", "counter.ts"]
  const { stdout, stderr } = await exec(process.execPath, command, { cwd: odd.path("c#") })
  expect(stdout, stderr).toMatch(/lock-free +verified[\s\S]*counter\.ts:8 /)
})

it.each([
  ["Bun", bun, []],
  ["Deno", deno, ["run", "-A"]],
])("loops fold under %s, and nothing is said of the watchdog", async (_, runtime, flags) => {
  // The long search keeps the event loop from turning, which is when a watchdog would look.
  const args = [...flags, CLI, "check", FOLDING[0], FOLDING[2], "ms-queue"]
  const { code, stdout, stderr } = await exec(await runtime(), args, { ...user, env: { NO_COLOR: "1" } })
  expect(stdout.match(/^[\w-]+: \w+ \(/gm), stderr).toEqual(["a: verified (", "c: verified (", "ms-queue: verified ("])
  expect([code, /error/i.test(stderr)]).toEqual([0, false])
})
