import { readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import * as algorithms from "../src/algorithms/index.ts"
import * as main from "../src/index.ts"
import { ROOT } from "./support/cli.ts"

const LAYERS =
  "errors math wording values formats kernel dsl algorithms node tasks claims check sampling history deterministic symbolic threads report cli".split(
    " ",
  )
const layerOf = (path) => LAYERS.indexOf(path.split("/")[0])

it("imports run one way", () => {
  const files = readdirSync(`${ROOT}src`, { recursive: true }).filter(
    (file) => file.endsWith(".ts") && layerOf(file) >= 0,
  )
  const imports = files.flatMap((file) =>
    [...readFileSync(`${ROOT}src/${file}`, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => [
      file,
      join(dirname(file), path),
    ]),
  )
  expect(imports.length).toBeGreaterThan(300)
  expect(imports.filter(([from, to]) => layerOf(to) > layerOf(from) || layerOf(to) < 0)).toEqual([])
})

it("every export is in the docs", () => {
  const pages = readdirSync(`${ROOT}docs`, { recursive: true }).filter((file) => file.endsWith(".md"))
  const docs = pages.map((file) => readFileSync(`${ROOT}docs/${file}`, "utf8")).join("\n")
  expect(
    Object.keys({ ...main, ...algorithms }).filter((name) => !new RegExp(`\`[^\`\n]*\\b${name}\\b`).test(docs)),
  ).toEqual([])
})
