import { build } from "esbuild"
import { expect, it } from "vitest"
import { launchChromium } from "./support/chromium.ts"
import { project } from "./support/cli.ts"

const PAGE = `
import { Effect } from "effect"
import { check, Deterministic, Symbolic, Threads } from "waitfree"
import { catalogue } from "waitfree/algorithms"

const outcome = (name, layer) =>
  Effect.runPromise(Effect.provide(check(catalogue[name](2)), layer)).then(
    ({ status, properties }) => [status, properties.some(({ counterexample }) => counterexample?.steps.length > 0)],
    ({ message }) => message,
  )

globalThis.outcomes = Promise.all([
  outcome("snapshot", Symbolic.layer()),
  outcome("omega-manager", Symbolic.layer()),
  outcome("splitter", Deterministic.layer()),
  outcome("splitter:late-claim", Deterministic.layer()),
  outcome("splitter", Threads.layer()),
])`

const user = project()

it("bundles for a browser, where the symbolic and deterministic interpreters run", async () => {
  const entryPoints = [user.path(user.write("page.js", PAGE))]
  const { outputFiles, warnings } = await build({ entryPoints, bundle: true, format: "esm", write: false })
  expect(warnings).toEqual([])
  const browser = await launchChromium()
  try {
    const page = await browser.newPage()
    await page.addScriptTag({ content: outputFiles[0].text, type: "module" })
    await page.waitForFunction('"outcomes" in globalThis')
    expect(await page.evaluate("outcomes")).toEqual([
      ["verified", false],
      ["violated", true],
      ["passed", false],
      ["violated", true],
      expect.stringContaining("needs Node"),
    ])
  } finally {
    await browser.close()
  }
})
