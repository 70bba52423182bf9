import { statSync } from "node:fs"
import { relative, resolve } from "node:path"
import { pathToFileURL } from "node:url"
import { catalogue } from "../algorithms/index.ts"
import { typical } from "../claims/index.ts"
import { isScenario, type Scenario } from "../dsl/index.ts"
import { messageOf, UsageError } from "../errors/index.ts"
import type { Origin } from "../formats/index.ts"
import { importModule } from "../node/index.ts"
import { didYouMean } from "../wording/index.ts"
import { blame } from "./blame.ts"

const DEFAULT_N = 2
const INSTALL = { effect: "run npm install effect@4 there", waitfree: "install it there, with effect@4" } as const

export interface Target {
  readonly scenario: Scenario
  /** Its `file` is absolute. */
  readonly origin: Origin
}

export const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** A syntax error has its place on its second line. Any other message goes on to list the importers. */
const briefly = (cause: unknown): string => {
  const [first, second = ""] = messageOf(cause).split("\n")
  const missing = /^Cannot find (?:module|package) '(effect|waitfree)['/]/.exec(first)?.[1]
  if (missing !== undefined)
    return `it imports ${missing}, which is not installed in its project: ${INSTALL[missing as keyof typeof INSTALL]}`
  const place = /^\s*(.*):(\d+):\d+\s*$/.exec(second)
  return first.trim() + (place === null ? blame(cause) : ` (${relative(".", place[1])}:${place[2]})`)
}

const fromFile = async (path: string, n: number | undefined): Promise<Target> => {
  const file = resolve(path)
  const url = pathToFileURL(file).href
  const refuse = (problem: string) => new UsageError({ message: `${path} ${problem}` })
  if (!/\.[cm]?[jt]sx?$/.test(file)) throw refuse("is not a TypeScript or JavaScript file")
  const { default: exported } = await importModule(url).catch((cause) => {
    throw refuse(`does not load: ${briefly(cause)}`)
  })
  if (isScenario(exported)) {
    const count = typical(exported).processes.length
    if (n !== undefined && n !== count)
      throw refuse(`has ${count} processes whatever -n says; export a function from n to a Scenario`)
    return { scenario: { ...exported, source: url }, origin: { file } }
  }
  if (typeof exported !== "function")
    throw refuse("has no scenario: its default export must be a Scenario, or a function from n to one")
  const size = n ?? (exported.length === 0 ? undefined : DEFAULT_N)
  let scenario: unknown
  try {
    scenario = exported(size)
  } catch (cause) {
    throw refuse(`fails to make its scenario: ${briefly(cause)}`)
  }
  if (!isScenario(scenario))
    throw refuse("has no scenario: its default export is a function, but does not return a Scenario")
  if (size === undefined) return { scenario: { ...scenario, source: url }, origin: { file } }
  return { scenario: { ...scenario, source: `${url}#${size}` }, origin: { file, n: size } }
}

/** A name in the catalogue, or else a scenario file. */
export const loadTarget = async (name: string, n: number | undefined): Promise<Target> => {
  if (Object.hasOwn(catalogue, name))
    return { scenario: catalogue[name](n), origin: { catalogue: name, n: n ?? catalogue[name].defaultN } }
  if (isFile(name)) return fromFile(name, n)
  if (/[/\\.]/.test(name)) throw new UsageError({ message: `no such file: ${name}` })
  const suggestion = didYouMean(name, Object.keys(catalogue))
  throw new UsageError({
    message: `no scenario or file is named ${name}.${suggestion} "waitfree list" shows the catalogue`,
  })
}
