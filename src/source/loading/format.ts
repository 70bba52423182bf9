// Whether a file is an ES module or CommonJS.

import type { Outline } from "./outline.ts"
import { packageTypeOf } from "./packages.ts"

export type Format = "module" | "commonjs"

const formatOfExtension = (file: string): Format | undefined =>
  /\.m[jt]s$/.test(file) ? "module" : /\.c[jt]s$/.test(file) ? "commonjs" : undefined

/** Node's rule: the extension decides, then the `type` of the package, and then the syntax. */
export const formatForNode = (file: string, { hasModuleSyntax }: Outline): Format => {
  const declared = formatOfExtension(file) ?? packageTypeOf(file)
  if (declared === "module" || declared === "commonjs") return declared
  return hasModuleSyntax ? "module" : "commonjs"
}

/** Node's format, unless the file is written in the other one and could not run in Node's. */
export const formatOf = (file: string, outline: Outline): Format => {
  if (!outline.hasModuleSyntax) return outline.assignsExports ? "commonjs" : formatForNode(file, outline)
  // In a .cts file, TypeScript compiles `import` and `export` to CommonJS.
  return formatOfExtension(file) === "commonjs" && !outline.hasTopLevelAwait ? "commonjs" : "module"
}
