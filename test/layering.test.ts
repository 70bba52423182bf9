import { readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import * as algorithms from "../src/algorithms/index.ts"
import * as browser from "../src/browser.ts"
import * as main from "../src/index.ts"
import { ROOT } from "./support/cli.ts"

const textOf = (file) => readFileSync(ROOT + file, "utf8")
const files = readdirSync(`${ROOT}src`, { recursive: true }).filter((file) => file.endsWith(".ts"))
const specifiersOf = (file) =>
  [
    ...textOf(`src/${file}`).matchAll(/(?:^import |^(?:import|export|\}) .*?\bfrom |^\} from |\bimport\()"([^"]+)"/gm),
  ].map(([, path]) => path)
const importsOf = (file) =>
  specifiersOf(file).flatMap((path) => (path.startsWith(".") ? join(dirname(file), path) : []))
const imports = files.flatMap((file) => importsOf(file).map((target) => [file, target]))

const reachedFrom = (file) => {
  const reached = new Set(importsOf(file))
  for (const next of reached) for (const target of importsOf(next)) reached.add(target)
  return reached
}

it("imports run one way, in the order of the architecture page", () => {
  const layers = [...textOf("docs/architecture.md").matchAll(/^\| `src\/(\w+)` /gm)].map(([, folder]) => folder)
  expect(layers.toSorted()).toEqual(readdirSync(`${ROOT}src`).filter((name) => !name.includes(".")))
  const layerOf = (path) => (path.includes("/") ? layers.indexOf(path.split("/")[0]) : layers.length)
  expect(imports.length).toBeGreaterThan(300)
  expect(imports.filter(([from, to]) => layerOf(to) > layerOf(from))).toEqual([])
})

it("a folder is entered through its index", () => {
  const isInside = (file, folder) => folder === "." || file.startsWith(`${folder}/`)
  const isProper = ([from, to]) => isInside(from, to.endsWith("/index.ts") ? dirname(dirname(to)) : dirname(to))
  expect(imports.filter((pair) => !isProper(pair))).toEqual([])
})

it("no import goes round in a circle, not even of types", () => {
  expect(files.filter((file) => reachedFrom(file).has(file))).toEqual([])
})

it("the core and the algorithms need nothing of Node's", () => {
  const core = [...reachedFrom("browser.ts"), ...reachedFrom("algorithms/index.ts")]
  expect(core.length).toBeGreaterThan(100)
  expect(core.flatMap(specifiersOf).filter((path) => !/^(\.|effect\/)/.test(path))).toEqual([])
  expect(Object.keys(browser).sort()).toEqual(Object.keys(main).sort())
})

it("every export is in the docs", () => {
  const pages = readdirSync(`${ROOT}docs`, { recursive: true }).filter((file) => file.endsWith(".md"))
  const docs = pages.map((file) => readFileSync(`${ROOT}docs/${file}`, "utf8")).join("\n")
  expect(
    Object.keys({ ...main, ...algorithms }).filter((name) => !new RegExp(`\`[^\`\n]*\\b${name}\\b`).test(docs)),
  ).toEqual([])
})
