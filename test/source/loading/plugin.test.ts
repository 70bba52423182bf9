import { expect, it, vi } from "vitest"
import { tryRewriting } from "../../../src/source/rewriter/index.ts"
import { survey } from "../../../src/source/rewriter/survey.ts"
import waitfree from "../../../src/vite.ts"
import { folder } from "../../support/cli.ts"

vi.mock("../../../src/source/rewriter/survey.ts", { spy: true })

const user = folder()
const FILES = {
  "unrelated.ts": 'import "./cart.ts"',
  "cart.ts": "",
  "types.ts": 'import type { Report } from "waitfree"',
  "config.ts": 'import "waitfree/vite"',
  "spec.ts": 'import "./scenario"',
  "scenario.ts": 'import "waitfree"; import "./helper.js"',
  "helper.ts": 'import "./deep/leaf.ts"',
  "deep/leaf.ts": "",
}
const sourceOf = (name) => `${FILES[name]}\nexport const f = () => 1`
for (const name of Object.keys(FILES)) user.write(name, sourceOf(name))

it.each([
  [{}, ["spec.ts", "scenario.ts", "helper.ts", "deep/leaf.ts"]],
  [{ exclude: ["**/deep/**", /spec/] }, ["scenario.ts", "helper.ts"]],
  [{ include: "**/{cart,scenario}.ts" }, ["cart.ts", "scenario.ts"]],
  [{ include: /cart|helper/, exclude: /helper/ }, ["cart.ts"]],
])("with %o, the plugin rewrites %j and leaves the rest untouched", (options, expected) => {
  const { transform } = waitfree(options)
  expect(Object.keys(FILES).filter((name) => transform(sourceOf(name), user.path(name)))).toEqual(expected)
})

it("leaves alone the forms by which a bundler finds a worker or an asset", () => {
  const forms = [
    'new Worker(new URL("./w.ts", import.meta.url), { type: "module" })',
    'new URL("./a.png", import.meta.url)',
  ]
  const { code } = tryRewriting(`export const f = () => { use(${forms}) }`, "a.ts").rewritten
  expect(forms.filter((form) => code.includes(form))).toEqual(forms)
  expect(code).toContain("$waitfree")
})

it.each([
  ["function f( {", "its syntax is not understood"],
  ["const f = ($wft) => 1", "a variable named $wft"],
  ["const { a } = 1, globalThis = 2", "a variable named globalThis"],
])("says why %s is not rewritten", (source, why) => {
  expect(tryRewriting(source, "a.ts")).toEqual({ problem: expect.stringContaining(why) })
})

it("has nothing to say of a file that is rewritten already", () => {
  expect(tryRewriting(tryRewriting("const f = () => 1", "a.ts").rewritten.code, "a.ts")).toEqual({})
})

it("owns up to an exception in the rewriter", () => {
  vi.mocked(survey).mockImplementationOnce(() => {
    throw new Error("oops")
  })
  const { rewritten, problem } = tryRewriting("const f = () => 1", "a.ts")
  expect(problem).toMatch(/"oops".*a fault in waitfree: please report it/)
  expect(rewritten.code).toContain(".hides(")
})

it("refuses an option that it does not have", () => {
  expect(() => waitfree({ exlude: "a.ts" })).toThrow("no option exlude")
})
