// The parts of the nearest tsconfig.json that change what a file means: its `paths`, and a few compiler options.

import { createRequire } from "node:module"
import type * as GetTsconfig from "get-tsconfig"
import { memoized, nearest } from "./folders.ts"
import { isInstalled } from "./installation.ts"

interface Tsconfig {
  readonly compilerOptions: Readonly<Record<string, unknown>>
  /** The paths that an alias may stand for. */
  readonly expand: (specifier: string) => ReadonlyArray<string>
}

const NONE: Tsconfig = { compilerOptions: {}, expand: () => [] }
const MEANINGFUL = /^(experimentalDecorators|useDefineForClassFields|target|jsx\w*)$/

const tsconfigAt = memoized((path: string | undefined): Tsconfig => {
  if (path === undefined) return NONE
  const { parseTsconfig, createPathsMatcher }: typeof GetTsconfig = createRequire(import.meta.url)("get-tsconfig")
  try {
    const config = parseTsconfig(path)
    const options = Object.entries(config.compilerOptions ?? {}).filter(([name]) => MEANINGFUL.test(name))
    return { compilerOptions: Object.fromEntries(options), expand: createPathsMatcher({ path, config }) ?? NONE.expand }
  } catch {
    // A file that needs nothing from it should still load, as when it extends one that is not installed.
    return NONE
  }
})

export const tsconfigOf = (file: string): Tsconfig =>
  isInstalled(file) ? NONE : tsconfigAt(nearest("tsconfig.json", file))
