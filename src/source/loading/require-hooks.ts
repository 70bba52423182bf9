// Serves `require`. Node 20 has no documented hook for it, so this wraps the two functions that loaders always have.

import { Module } from "node:module"
import type { Loader } from "./loader.ts"
import { localFile, meantBy } from "./resolution.ts"

interface CommonJsModule {
  readonly filename: string | null
  readonly parent?: CommonJsModule | null
  _compile(code: string, file: string, format: string): void
}

interface CommonJsLoader {
  _resolveFilename(specifier: string, parent: CommonJsModule | undefined, ...rest: ReadonlyArray<unknown>): string
  readonly _extensions: Record<string, (module: CommonJsModule, file: string) => void>
}

export const hookRequire = (loader: Loader): void => {
  const node = Module as unknown as CommonJsLoader
  const [resolve, load] = [node._resolveFilename, node._extensions[".js"]]

  node._resolveFilename = (specifier, parent, ...rest) => {
    const next = (given: string) => resolve.call(node, given, parent, ...rest)
    const importer = parent?.filename
    if (!importer || !loader.ledger.all("compiled").has(importer)) return next(specifier)
    try {
      return next(localFile(specifier, importer) ?? specifier)
    } catch (error) {
      return next(meantBy(error) ?? specifier)
    }
  }

  // Node gives this one every file whose extension has no function of its own.
  node._extensions[".js"] = (module, file) => {
    loader.follow(module.parent?.filename ?? undefined, file)
    loader.graph.mark(file, "required")
    const loaded = loader.load(file)
    if (loaded === undefined) load(module, file)
    else module._compile(loaded.code, file, loaded.format)
  }
}
