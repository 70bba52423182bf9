import { expect, it } from "vitest"
import { project } from "../support/cli.ts"

const user = project()
let count = 0

const checked = async (declarations, scenario) => {
  const source = `import { Effect, Schema } from "effect"
import { assert, compareAndSet, Item, Property, Register, read, Scenario, self, Spec, write } from "waitfree"
const flag = Register.array("flag", Schema.Boolean, false), x = Register.make("x", Schema.Unknown, 0)
${declarations}
export default ${scenario}`
  const { code, stdout, stderr } = await user.waitfree("check", user.write(`${count++}.ts`, source))
  return [code, (stdout + stderr).replace(/\s+/g, " ")]
}
const twice = (property = "") => `Scenario.make({ name: "test", processes: [main, main], properties: [${property}] })`

/** Each keeps a number outside the processes. */
const KEEPERS = [
  ["a field, through this", "const kept = new (class { n = 0; set(n) { this.n = n } })()"],
  ["a field, through an arrow's this", "const kept = new (class { n = 0; set = (n) => { this.n = n } })()"],
  ["a field of a plain object", "const kept = { n: 0, set: (n) => { kept.n = n } }"],
  ["a static field", "class kept { static n = 0; static set(n) { kept.n = n } }"],
  ["a private field", "const kept = new (class { #n = 0; get n() { return this.#n } set(n) { this.#n = n } })()"],
  [
    "a list in a private field",
    "const kept = new (class { #all = [0]; get n() { return this.#all.at(-1) } set(n) { this.#all[0] = n } })()",
  ],
]

it.each(KEEPERS)("does not verify a broken lock whose owner is %s", async (_, keeper) => {
  const main = `const main = Effect.gen(function* () {
    const i = yield* self
    while (yield* read(flag.at(1 - i)));
    yield* write(flag.at(i), true)
    kept.set(i + 1)
    yield* read(flag.at(i))
    yield* assert(kept.n === i + 1, "two are inside")
    kept.set(0)
    yield* write(flag.at(i), false)
  })`
  expect(await checked(`${keeper}\n${main}`, twice())).toEqual([2, expect.stringContaining("faulty program")])
})

it.each(KEEPERS)("does not verify a property that reads %s", async (_, keeper) => {
  const culprit = /#\w+/.exec(keeper)?.[0] ?? "kept"
  const main = `const main = Effect.gen(function* () {
    const i = yield* self
    yield* write(flag.at(i), true)
    if (!(yield* read(flag.at(1 - i)))) kept.set(1)
  })`
  const property = 'Property.atEnd("wins", ({ value }) => value(flag.at(0)) && kept.n === 1)'
  expect(await checked(`${keeper}\n${main}`, twice(property))).toEqual([
    2,
    expect.stringContaining(`it reads ${culprit}`),
  ])
})

it("does not verify a test that ignores the execution", async () => {
  const main = "const main = read(x), isFine = () => true"
  expect(await checked(main, twice('Property.atEnd("fine", (_) => isFine())'))).toEqual([
    3,
    expect.stringContaining("cannot see the execution"),
  ])
})

it("verifies a property that uses a private field which no process changes", async () => {
  const declarations = `class Tally { #n = 0; #limit = 1; add() { return ++this.#n } allows(n) { return n <= this.#limit } }
  const rule = new Tally(), main = Effect.gen(function* () { if (rule.allows(1)) yield* write(x, new Tally().add()) })`
  const property = 'Property.always("small", ({ value }) => rule.allows(value(x)) && new Tally().add() === 1)'
  expect((await checked(declarations, twice(property)))[0]).toBe(0)
})

it("verifies a class whose fields are constant, and a test that is plainly true", async () => {
  const declarations = `const object = new (class { x = x; *put() { yield* write(this.x, 1) } })()
  const main = Effect.gen(function* () { yield* object.put() })`
  const properties = 'Property.atEnd("one", ({ value }) => value(object.x) === 1), Property.always("true", (_) => true)'
  expect((await checked(declarations, twice(properties)))[0]).toBe(0)
})

it("sees a service that a loop changes before any rewritten function has run", async () => {
  const main = `import { Context } from "effect"
  import { choose, until } from "waitfree"
  const Tally = Context.Service("Tally")
  const count = Effect.map(Tally, (tally) => { tally.n = Math.min(tally.n + 1, 20); return false })
  const turns = until(Effect.flatMap(choose([0, 1]), (goesOn) => (goesOn ? count : Effect.succeed(true))), Boolean)
  const steps = Effect.all([turns, read(x), Effect.map(Tally, ({ n }) => n === 17)])
  const main = Effect.provideServiceEffect(steps, Tally, Effect.sync(() => ({ n: 0 })))`
  const property = 'Property.atEnd("never 17", ({ results }) => !results[0][2])'
  expect((await checked(main, twice(property)))[0]).toBe(1)
})

it.each([
  [
    "a prototype that was made in the run",
    `const heir = Object.create({ part: { n: 0 } })
    while (yield* goesOn) heir.part.n = Math.min(heir.part.n + 1, 20)
    yield* write(x, heir.part.n === 17 ? 17 : 0)`,
  ],
  [
    "the attempts of a repetition, which only its last one looks at",
    `const last = Effect.flatMap(Schedule.CurrentMetadata, ({ attempt }) => write(x, attempt === 17 ? 17 : 0))
    const attempt = Effect.flatMap(goesOn, (again) => (again ? Effect.succeed(false) : Effect.as(last, true)))
    yield* Effect.repeat(attempt, { until: (isDone) => isDone })`,
  ],
])("does not verify a loop that keeps its count in %s", async (_, body) => {
  const main = `import { Schedule } from "effect"
  import { choose } from "waitfree"
  const goesOn = Effect.andThen(read(flag.at(0)), choose([true, false]))
  const main = Effect.gen(function* () { ${body} })`
  const scenario = `Scenario.make({ name: "test", processes: [main],
    properties: [Property.atEnd("never 17", ({ value }) => value(x) !== 17)] })`
  expect((await checked(main, scenario))[1]).toMatch(/never 17 (violated|inconclusive)/)
})

it("names the line of an Effect that is never run", async () => {
  const main = "const main = Effect.gen(function* () {\n  write(x, 1)\n  yield* read(x)\n})"
  expect((await checked(main, twice("Property.waitFree")))[1]).toMatch(
    /at \d+\.ts:5 is never run: is a yield\* missing/,
  )
})

it.each([
  ["if (compareAndSet(x, 0, 1)) return", "Effect"],
  ["if (read(x) >= 3) return", "Effect"],
  ["if (x === 0) return", "register"],
  ["if (!flag.at(0) && x) return", "register"],
  ["if (({ x }).x !== null) return", "register"],
])("names the slip in %s", async (line, what) => {
  const main = `const main = Effect.gen(function* () {\n  ${line}\n  yield* read(x)\n})`
  expect((await checked(main, twice("Property.waitFree")))[1]).toMatch(new RegExp(`the ${what} at \\d+\\.ts:5 is`))
})

it("takes the choice of a register or an Effect for no slip", async () => {
  const main = `const parts = { step: read(x) }, main = Effect.gen(function* () {
    for (const own of [x, undefined]) if (own && own === x && parts.step) yield* read(own || x)
  })`
  expect((await checked(main, twice("Property.waitFree")))[1]).not.toContain("missing")
})

it("says so if capacity can stop every client", async () => {
  const put = `const put = Effect.fnUntraced(function* (item) { while (!(yield* compareAndSet(x, yield* read(x), item))); })`
  const scenario = `Scenario.object({ name: "test", processes: 2, spec: Spec.queue(),
    operations: { enqueue: { run: put, input: "item" } }, properties: [Property.waitFree] })`
  expect((await checked(put, scenario))[1]).toMatch(/wait-free verified some executions stop where every process/)
})
