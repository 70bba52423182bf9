import { chmodSync, cpSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs"
import { describe, expect, it } from "vitest"
import { CLI, exec, folder, project, ROOT, waitfree } from "../support/cli.ts"

const user = project()
const LOST_UPDATE = readFileSync(`${ROOT}examples/lost-update.ts`, "utf8")
const shell = (script, place = user) => exec("bash", ["-o", "pipefail", "-c", script, process.execPath, CLI], place)

/** A scenario whose one process runs `code` on line 5, after `steps` steps. */
const running = (name, code, steps = 1, property = "Property.terminates") =>
  user.write(
    name,
    `import { Effect, Schema } from "effect"
import { Property, Register, read, Scenario, write } from "waitfree"
const x = Register.make("x", Schema.Int, 0), now = Date.now, start = now()
const main = Effect.gen(function* () { for (let i = 0; i < ${steps}; i++) yield* write(x, i)
  ${code}
})
export default Scenario.make({ name: "test", processes: [main], properties: [${property}] })`,
  )

it("says nothing of a debugger if a second thread is looking in as the check ends", async () => {
  const connect = `new (require("node:inspector").Session)().connectToMainThread()
    require("node:worker_threads").parentPort.postMessage("connected")
    setInterval(() => {}, 1000)`
  const file = user.write(
    "looked-into.ts",
    `import { once } from "node:events"
import { Worker } from "node:worker_threads"
await once(new Worker(${JSON.stringify(connect)}, { eval: true, execArgv: [] }), "message")
${LOST_UPDATE}`,
  )
  const { code, stderr } = await user.waitfree("check", file)
  expect([code, stderr]).toEqual([1, ""])
})

describe("code that never comes to a step", () => {
  it.concurrent.each(["symbolic", "deterministic", "threads"])(
    "is a faulty program, with its line: %s",
    async (name) => {
      const { code, stderr } = await user.waitfree(
        "check",
        running(`${name}.ts`, "for (;;);"),
        "--with",
        name,
        "--no-instrument",
      )
      expect([code, stderr]).toEqual([
        2,
        expect.stringMatching(/faulty program: process 0, step 2: .*without taking a step.*\.ts:5\)\n$/),
      ])
    },
  )

  it.concurrent("is ended by the rewritten loop itself, with its line", async () => {
    const { code, stderr } = await user.waitfree("check", running("counted.ts", "for (;;);", 3000))
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/step 3001: a loop has turned for a second.*counted\.ts:5\)\n$/),
    ])
  })

  it.concurrent("is one however late it starts", async () => {
    const late =
      "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000); JSON.parse('1', () => { /^(a+)+$/.test('a'.repeat(60) + 'b') })"
    const { code, stderr } = await user.waitfree("check", running("late.ts", late, 3000))
    expect([code, stderr]).toEqual([2, expect.stringContaining("step 3001")])
  })

  it.concurrent("is one in a property's test", async () => {
    const file = running("property.ts", "", 1, 'Property.always("p", ({ results }) => { for (;;); })')
    expect(await user.waitfree("check", file)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("property.ts:7"),
    })
  })

  it.concurrent("ends at the time limit, if that comes first", async () => {
    const file = running("limit.ts", "void /^(a+)+$/.test('a'.repeat(60) + 'b')")
    expect(await user.waitfree("check", file, "--timeout", "1")).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("time limit"),
    })
  })
})

it("catches a clock that was stored in a constant", async () => {
  const file = running("stored.ts", "if (now() - start > 1e7) yield* read(x)")
  expect(await user.waitfree("check", file)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("reads the clock"),
  })
})

describe("the exit code", () => {
  it("is that of the verdict when the reader goes away", async () => {
    expect((await shell('"$0" "$1" check splitter splitter:late-claim | head -1')).code).toBe(1)
  })

  it.each([
    ["check nosuch 2>&1", 2],
    ["--help", 0],
  ])("is kept, quietly, by %s into a closed pipe", async (command, code) => {
    expect(await shell(`"$0" "$1" ${command} | true`)).toEqual({ code, stdout: "", stderr: "" })
  })

  it.each([0, 1])("is not the %i that a scenario exits with", async (code) => {
    expect(await user.waitfree("check", running("exits.ts", `process.exit(${code})`))).toMatchObject({ code: 2 })
  })
})

describe("with little address space", () => {
  it("a large search goes on without its second thread", async () => {
    const { code, stdout } = await shell('ulimit -v 1300000; "$0" "$1" check bench/models/racy-counter.ts -n 9', {})
    expect([code, stdout]).toEqual([0, expect.stringContaining("verified")])
  })

  it("threads say what they lack", async () => {
    const { code, stderr } = await shell('ulimit -v 1200000; "$0" "$1" check splitter -n 3 --with threads')
    expect([code, stderr]).toEqual([2, expect.stringContaining("cannot start the workers")])
  })
})

describe("a scenario file", () => {
  it.each(["symbolic", "threads"])("may use tsconfig paths: %s", async (name) => {
    user.write("aliased/tsconfig.json", '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }')
    user.write("aliased/lib/race.ts", LOST_UPDATE)
    const file = user.write("aliased/main.ts", 'export { default } from "@lib/race"')
    expect((await user.waitfree("check", file, "--with", name)).code).toBe(1)
  })

  it.each(["wide.ts", "wide.mjs"])("may be UTF-16: %s", async (name) => {
    const bytes = Buffer.from(`\ufeff${LOST_UPDATE.replaceAll("\n", "\r\n")}`, "utf16le")
    for (const content of [bytes, Buffer.from(bytes).swap16()]) {
      const { code, stdout } = await user.waitfree("check", user.write(name, content))
      expect([code, stdout]).toEqual([1, expect.stringMatching(/wide\.\w+:7 {2}const seen = yield\* read\(count\)\n/)])
    }
  })

  const [bare, other] = [folder(), folder()]

  it("gets a hint if Effect is not installed", async () => {
    const { code, stderr } = await waitfree(["check", bare.write("race.ts", LOST_UPDATE)], bare)
    expect([code, stderr]).toEqual([2, expect.stringContaining("npm install effect@4")])
  })

  const install = (place) => {
    for (const part of ["dist", "package.json"])
      cpSync(ROOT + part, place.path(`node_modules/waitfree/${part}`), { recursive: true })
  }

  it("and so does the command itself", async () => {
    install(bare)
    for (const name of Object.keys(JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).dependencies))
      cpSync(`${ROOT}node_modules/${name}`, bare.path(`node_modules/${name}`), { recursive: true })
    const { code, stderr } = await exec(process.execPath, ["node_modules/waitfree/dist/cli.js", "list"], bare)
    expect([code, stderr]).toEqual([2, expect.stringContaining("npm install effect@4")])
  })

  it("shows its own lines when it imports another install", async () => {
    mkdirSync(other.path("node_modules"))
    install(other)
    symlinkSync(`${ROOT}node_modules/effect`, other.path("node_modules/effect"))
    expect((await waitfree(["check", other.write("race.ts", LOST_UPDATE)], other)).stdout).toContain(
      "race.ts:7  const seen",
    )
  })
})

it("keeps the mode of a file that it saves over", async () => {
  chmodSync(user.path(user.write("private.json", "")), 0o600)
  await user.waitfree("check", "splitter", "--save", "private.json")
  expect(statSync(user.path("private.json"))).toMatchObject({
    mode: 0o100600,
    size: expect.toSatisfy((size) => size > 0),
  })
})

it.each(["vmThreads", "vmForks"])("works in vitest's %s pool", async (pool) => {
  user.write("lost-update.ts", LOST_UPDATE)
  user.write("lost-update.test.ts", readFileSync(`${ROOT}examples/lost-update.test.ts`))
  const vitest = [`${ROOT}node_modules/vitest/vitest.mjs`, "run", "--pool", pool]
  expect((await exec(process.execPath, vitest, { ...user, env: { NO_COLOR: "1" } })).stdout).toContain("3 passed")
})
