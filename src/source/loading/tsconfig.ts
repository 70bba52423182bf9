// The parts of the nearest tsconfig.json that change what a file means: its `paths`, and a few compiler options.

import { createRequire } from "node:module"
import { dirname, join, resolve } from "node:path"
import type * as GetTsconfig from "get-tsconfig"
import { memoized, nearest } from "./folders.ts"
import { isInstalled } from "./installation.ts"

interface Tsconfig {
  readonly compilerOptions: Readonly<Record<string, unknown>>
  /** The paths that an alias may stand for. */
  readonly expand: (specifier: string) => ReadonlyArray<string>
  readonly includes: (file: string) => boolean
  readonly references: ReadonlyArray<string>
}

const NONE: Tsconfig = { compilerOptions: {}, expand: () => [], includes: () => false, references: [] }
const MEANINGFUL = /^(experimentalDecorators|useDefineForClassFields|target|jsx\w*)$/

const tsconfigAt = memoized((path: string | undefined): Tsconfig => {
  if (path === undefined) return NONE
  const library: typeof GetTsconfig = createRequire(import.meta.url)("get-tsconfig")
  try {
    const config = library.parseTsconfig(path)
    const options = Object.entries(config.compilerOptions ?? {}).filter(([name]) => MEANINGFUL.test(name))
    const matcher = library.createFilesMatcher({ path, config })
    const references = (config.references ?? []).map((reference) => resolve(dirname(path), reference.path))
    return {
      compilerOptions: Object.fromEntries(options),
      expand: library.createPathsMatcher({ path, config }) ?? NONE.expand,
      includes: (file) => matcher(file) !== undefined,
      references: references.map((each) => (each.endsWith(".json") ? each : join(each, "tsconfig.json"))),
    }
  } catch {
    // A file that needs nothing from it should still load, as when it extends one that is not installed.
    return NONE
  }
})

/** The nearest one, unless it leaves the file to one that it refers to. */
export const tsconfigOf = memoized((file: string): Tsconfig => {
  const own = isInstalled(file) ? NONE : tsconfigAt(nearest("tsconfig.json", file))
  if (own.references.length === 0 || own.includes(file)) return own
  return own.references.map(tsconfigAt).find(({ includes }) => includes(file)) ?? own
})
