import { readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { project } from "../support/cli.ts"

const user = project()

const file = (name, body, parameters = "n, settings") =>
  user.write(
    name,
    `import { Effect, Schema } from "effect"
import { assert, operation, Register, read, Scenario, write } from "waitfree"
const x = Register.make("x", Schema.Int, 0)
export default (${parameters}) => Scenario.make({ name: "s", properties: [], processes: [write(x, 1), Effect.gen(function* () {
  const seen = yield* operation("look", null, read(x))
  ${body}
})] })`,
  )

const limited = file("limited.ts", "yield* assert(seen < settings.limit, settings.why)")
const SET = ["--set", "limit=1", "--set", "why=it's too high"]

/** The words of the replay command in some output. */
const replayIn = (text) =>
  [...text.match(/replay: waitfree (.*)/)[1].matchAll(/(?:'[^']*'|\\'|[^\s'])+/g)].map(([word]) =>
    word.replace(/'([^']*)'|\\(')/g, "$1$2"),
  )

it("passes settings on, to the replay command and to a stored report too", async () => {
  const { code, stdout } = await user.waitfree("check", limited, ...SET)
  expect([code, stdout]).toEqual([1, expect.stringContaining("it's too high")])
  expect((await user.waitfree(...replayIn(stdout))).stdout).toContain("it's too high")
  await user.waitfree("check", limited, ...SET, "--save", "saved.json")
  expect(JSON.parse(readFileSync(user.path("saved.json"), "utf8")).origin.settings).toEqual({
    limit: 1,
    why: "it's too high",
  })
  expect((await user.waitfree("replay", "saved.json")).code).toBe(1)
  expect((await user.waitfree("replay", "saved.json", "--set", "why=another")).stdout).toContain("another")
})

it("passes them to the workers", async () => {
  const { stdout } = await user.waitfree(
    "check",
    limited,
    "--set",
    "limit=0",
    "--set",
    "why=a#b,c",
    "--with",
    "threads",
  )
  expect(stdout).toContain("process 1: a#b,c")
})

it.each([
  [[limited, "--set", "limt=1"], "never reads the setting limt. Did you mean"],
  [["splitter", "--set", "a=1"], "never reads the setting a"],
  [[limited, "--set", "limit"], "NAME=VALUE"],
])("refuses %s", async (args, message) => {
  expect(await user.waitfree("check", ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
})

it("leaves the default of a second parameter alone", async () => {
  expect((await user.waitfree("check", file("old.ts", "yield* assert(calls === 3, '')", "n, calls = 3"))).code).toBe(0)
})

it("goes on past a reachable, to an assertion that it has not come to yet", async () => {
  const late = user.write(
    "late.ts",
    `import { Effect, Schema } from "effect"
import { assert, Property, Register, read, Scenario, write } from "waitfree"
const r = Register.array("r", Schema.Int, 0)
const count = Effect.fnUntraced(function* (i) {
  for (let k = 1; k <= 60; k++) yield* write(r.at(i), k)
  if (i === 0 && (yield* read(r.at(1))) === 60 && (yield* read(r.at(2))) === 60) yield* assert(false, "late")
})
export default Scenario.make({ name: "late", processes: [0, 1, 2].map((i) => count(i)), properties: [Property.reachable("begun", ({ value }) => value(r.at(0)) === 1)] })`,
  )
  expect(await user.waitfree("check", late, "--no-reduction")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("process 0: late"),
  })
})

it("refuses an assertion that is not yielded", async () => {
  const { code, stderr } = await user.waitfree("check", file("idle.ts", "assert(seen === 0, '')"))
  expect([code, stderr]).toEqual([2, expect.stringMatching(/yield\* assert.*idle\.ts:6/)])
})

it.each(["symbolic", "deterministic"])(
  "shows, saves and replays the steps of an exception: %s",
  async (interpreter) => {
    const faulty = file("faulty.ts", "if (seen === 1) throw new Error('<b>boom')")
    const { code, stdout, stderr } = await user.waitfree("check", faulty, "--with", interpreter)
    expect([code, stdout, stderr]).toEqual([
      2,
      "",
      expect.stringMatching(/step 2: <b>boom \(faulty\.ts:6\)[\s\S]*write x := 1[\s\S]*read x → 1/),
    ])
    expect(await user.waitfree(...replayIn(stderr))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("read x → 1"),
    })
    await user.waitfree("check", faulty, "--with", interpreter, "--save", "fault.json", "--html", "fault.html")
    expect(readFileSync(user.path("fault.html"), "utf8")).toMatch(/(&lt;|&#60;)b(&gt;|&#62;)boom/)
    expect(await user.waitfree("replay", "fault.json")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("boom"),
    })
  },
)
