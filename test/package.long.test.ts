import { cpSync, existsSync, readFileSync } from "node:fs"
import { pathToFileURL } from "node:url"
import { describe, expect, it } from "vitest"
import { exec, folder, ROOT } from "./support/cli.ts"
import { nodeOf } from "./support/runtimes.ts"

const succeeds = async (file, args, place) => {
  const result = await exec(file, args, place)
  expect(result.code, result.stdout + result.stderr).toBe(0)
  return result.stdout
}

/** A repository that holds the files of this checkout, without anything installed or built. */
const freshClone = async (place) => {
  const files = (await succeeds("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {})).split(
    "\0",
  )
  for (const file of files.filter((name) => name !== "" && existsSync(ROOT + name)))
    cpSync(ROOT + file, place.path(file))
  await succeeds(
    "sh",
    ["-c", "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test"],
    place,
  )
  return place
}

const [forPack, forGit, packUser, gitUser] = [folder(), folder(), folder(), folder()]
const PACKED = packUser.path(`waitfree-${JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).version}.tgz`)

const worksIn = async (user, spec) => {
  await succeeds("npm", ["init", "-y"], user)
  await succeeds("npm", ["install", spec, "effect@4", "vitest@4.1"], user)
  for (const name of ["lost-update.ts", "lost-update.test.ts"])
    user.write(name, readFileSync(`${ROOT}examples/${name}`))
  expect(await succeeds("npx", ["vitest", "run"], { ...user, env: { NO_COLOR: "1" } })).toContain("3 passed")
  expect(await succeeds("npx", ["--no", "waitfree", "check", "splitter"], user)).toContain("splitter: verified")
  expect((await exec("npx", ["--no", "waitfree", "check", "lost-update.ts", "--with", "threads"], user)).code).toBe(1)
}

it("runs the README's first command in a fresh clone, and installs from npm pack", async () => {
  await freshClone(forPack)
  const [, command] = /```sh\n(.*)/.exec(readFileSync(`${ROOT}README.md`, "utf8"))
  expect(await succeeds("sh", ["-c", command], forPack)).toContain("wait-free")
  await succeeds("npm", ["pack", "--pack-destination", packUser.cwd], forPack)
  await worksIn(packUser, PACKED)
})

const MATCHERS = `import { expect, it } from "vitest"
import "waitfree/vitest"
import { Effect } from "effect"
import { catalogue } from "waitfree/algorithms"
import { check, Symbolic } from "waitfree"

it("has typed matchers", async () => {
  const holding: Promise<void> = expect(catalogue.splitter(2)).toHold()
  await holding
  const report = await Effect.runPromise(Effect.provide(check(catalogue["splitter:late-claim"](2)), Symbolic.layer()))
  expect(report).toViolate("at-most-one-stop")
})`

const SCRIPT = `import { Effect } from "effect"
import { check, type Report, Symbolic } from "waitfree"
import counter from "./counter"
const report: Report = await Effect.runPromise(Effect.provide(check(counter), Symbolic.layer()))
console.log(JSON.stringify(report))`

const CONFIG = `import { defineConfig } from "vitest/config"
import waitfree from "waitfree/vite"
export default defineConfig({ plugins: [waitfree()] })`

const COUNTER_TEST = `import { expect, it } from "vitest"
import "waitfree/vitest"
import counter from "./counter.ts"
it("is lock-free and not wait-free", async () => {
  await expect(counter).not.toViolate("lock-free")
  await expect(counter).toViolate("wait-free")
}, 60_000)`

const GROWING = `import { Effect, Schema } from "effect"
import { forever, Property, Register, read, Scenario, write } from "waitfree"
const list = Register.make("list", Schema.Array(Schema.Int), [])
const grow = forever(Effect.flatMap(read(list), (items) => write(list, [...items, 1])))
export default Scenario.make({ name: "growing", processes: [grow], properties: [Property.terminates] })`

const STRICT =
  "--strict --declaration --emitDeclarationOnly --outDir out --allowImportingTsExtensions --module nodenext --target esnext --types node"

describe.concurrent.each([
  [20, "4.1", 7],
  [22, "5", 5],
  [24, "5", 7],
])("on Node %i, with vitest %s and TypeScript %i", (version, vitest, typescript) => {
  const user = folder()
  const node = async (...args) => exec(await nodeOf(version), args, { ...user, env: { NO_COLOR: "1" } })
  const CLI = "node_modules/waitfree/dist/cli.js"

  it.sequential("installs, checks, and runs the matchers", async () => {
    user.write("package.json", '{ "type": "module" }')
    const packages = [`@types/node@${version}`, `vitest@${vitest}`, `typescript@${typescript}`]
    await succeeds("npm", ["install", PACKED, "effect@4", ...packages], user)
    expect((await node("--version")).stdout).toMatch(`v${version}.`)
    for (const name of ["lost-update.ts", "lost-update.test.ts"])
      user.write(name, readFileSync(`${ROOT}examples/${name}`))
    user.write("matchers.test.ts", MATCHERS)
    for (const name of ["symbolic", "threads"])
      expect(await node(CLI, "check", "lost-update.ts", "--with", name)).toMatchObject({
        code: 1,
        stdout: expect.stringContaining("violated"),
      })
    expect((await node("node_modules/vitest/vitest.mjs", "run")).stdout).toContain("4 passed")
  })

  it.sequential("folds a retry loop on an integer without bound, from the command line, under vitest and from a script", async () => {
    user.write("counter.ts", readFileSync(`${ROOT}examples/counter.ts`))
    const verdicts = (text) => JSON.parse(text).properties.map(({ status }) => status)
    expect(verdicts((await node(CLI, "check", "counter.ts", "--json")).stdout)).toEqual(["verified", "violated"])
    const script = await node("--import", "waitfree/register", user.write("script.ts", SCRIPT))
    expect(verdicts(script.stdout), script.stderr).toEqual(["verified", "violated"])
    expect(JSON.parse(script.stdout).properties[1].counterexample.steps[0].source).toMatchObject({
      file: "counter.ts",
      line: 8,
    })
    user.write("vitest.config.ts", CONFIG)
    user.write("counter.test.ts", COUNTER_TEST)
    expect((await node("node_modules/vitest/vitest.mjs", "run")).stdout).toContain("5 passed")
  })

  it.sequential("compiles under a strict tsc that checks libraries and emits declarations", async () => {
    user.write("every-type.ts", readFileSync(`${ROOT}test/support/every-type.ts`))
    const { stdout } = await node(
      "node_modules/typescript/bin/tsc",
      ...STRICT.split(" "),
      "every-type.ts",
      "vitest.config.ts",
      "matchers.test.ts",
      "lost-update.test.ts",
    )
    expect(stdout).toBe("")
  })

  it.sequential("ends as inconclusive when a small heap fills", async () => {
    expect(await node("--max-old-space-size=256", CLI, "check", user.write("growing.ts", GROWING))).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/register\s+list\s+keeps\s+growing/),
    })
  })
})

it("installs from a git URL", async () => {
  await worksIn(gitUser, `git+${pathToFileURL((await freshClone(forGit)).cwd)}`)
})
