// Finds the file that an import means, by the rules that TypeScript adds to Node's.

import { realpathSync } from "node:fs"
import { createRequire, isBuiltin } from "node:module"
import { dirname, isAbsolute, join, resolve } from "node:path"
import { fileURLToPath } from "node:url"
import { isFile } from "./folders.ts"
import { tsconfigOf } from "./tsconfig.ts"

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"]

export const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined

/** A path may name the JavaScript that a file would compile to, leave out the extension, or name a folder. */
export const completed = (path: string): string | undefined => {
  const file = [
    path,
    path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    path.replace(/\.js$/, ".tsx"),
    ...EXTENSIONS.map((extension) => path + extension),
    ...EXTENSIONS.map((extension) => join(path, `index${extension}`)),
  ].find(isFile)
  return file && realpathSync(file)
}

const pathsFor = (specifier: string, importer: string): ReadonlyArray<string> => {
  if (isBuiltin(specifier)) return []
  if (specifier.startsWith("file:")) return [fileURLToPath(specifier)]
  if (!isAbsolute(specifier) && !/^\.\.?(\/|$)/.test(specifier)) return tsconfigOf(importer).expand(specifier)
  return [resolve(dirname(importer), specifier) + (/(^|\/)\.*$/.test(specifier) ? "/index" : "")]
}

/** The file that a path or an alias names. Packages are for Node to find. */
export const localFile = (specifier: string, importer: string): string | undefined =>
  pathsFor(specifier, importer)
    .map(completed)
    .find((file) => file !== undefined)

/** The file that `require` would load, which is the best that can be known of a package without importing it. */
export const requiredFile = (specifier: string, importer: string): string | undefined => {
  try {
    return isBuiltin(specifier) ? undefined : createRequire(importer).resolve(specifier)
  } catch (error) {
    return meantBy(error)
  }
}

/** The TypeScript that is there in place of a missing file which an `imports` or `exports` field names. */
export const meantBy = (error: unknown): string | undefined => {
  const path = /^Cannot find module '(.*?)'(?: imported from |$)/m.exec((error as Error).message)?.[1]
  return path !== undefined && isAbsolute(path) ? completed(path) : undefined
}
