import { readdirSync, readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { exec, ROOT, TSC } from "../support/cli.ts"

it("rejects wrong values and missing services, and compiles the examples, against the published types", async () => {
  const examples = readdirSync(`${ROOT}examples`).map((name) => `examples/${name}`)
  expect(
    await exec(process.execPath, [...TSC, "--skipLibCheck", "false", "test/dsl/types.ts", ...examples]),
  ).toMatchObject({
    code: 0,
    stdout: "",
  })
})

it("publishes no `any`", () => {
  const declarations = readdirSync(`${ROOT}dist`, { recursive: true }).filter((name) => String(name).endsWith(".d.ts"))
  const commentsAndStrings = /\/\*[\s\S]*?\*\/|"[^"\n]*"/g
  const code = (name) => readFileSync(`${ROOT}dist/${name}`, "utf8").replace(commentsAndStrings, "")
  expect(declarations.length).toBeGreaterThan(50)
  expect(declarations.filter((name) => /\bany\b/.test(code(name)))).toEqual([])
})
