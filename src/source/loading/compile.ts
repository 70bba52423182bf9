// Turns a file into the code that Node runs: rewritten if it is to be, without its types, and with one source map.

import { pathToFileURL } from "node:url"
import type { TransformOptions } from "esbuild"
import { tryRewriting } from "../rewriter/index.ts"
import { cached } from "./cache.ts"
import type { Format } from "./format.ts"
import { type COMMONJS_NAMES, type Outline, outlineOf } from "./outline.ts"
import { settingsFor, transpile, withMap } from "./transpile.ts"

interface Compiled {
  readonly code: string
  /** Why it is not rewritten, although that was asked for. */
  readonly problem?: string
}

const COMMONJS_IN_MODULE: Record<(typeof COMMONJS_NAMES)[number], string> = {
  exports: "$wfModule.exports",
  require: 'globalThis.process.getBuiltinModule("module").createRequire(import.meta.url)',
  module: "$wfModule",
  __filename: "import.meta.filename",
  __dirname: "import.meta.dirname",
}

const META_IN_COMMONJS =
  '{ url: require("node:url").pathToFileURL(__filename).href, filename: __filename, dirname: __dirname }'

/** A file may mix the two formats, so each is lent what only the other has. */
const optionsFor = (format: Format, { hasModuleSyntax, borrows, assignsExports }: Outline): TransformOptions => {
  if (format === "commonjs") {
    const banner = `"use strict"; const $wfMeta = ${META_IN_COMMONJS};`
    return hasModuleSyntax ? { format: "cjs", banner, define: { "import.meta": "$wfMeta" } } : {}
  }
  if (borrows.length === 0) return {}
  const lent = Object.entries(COMMONJS_IN_MODULE).filter(([name]) => borrows.includes(name))
  const variables = lent.map(([name, value]) => `${name} = ${value}`)
  return {
    banner: `var $wfModule = { exports: {} }, ${variables.join(", ")};`,
    footer: assignsExports ? "export default $wfModule.exports;" : "",
  }
}

export const compile = (file: string, source: string, format: Format, rewrites: boolean): Compiled =>
  cached(file, [format, rewrites, source, ...settingsFor(file)], () => {
    const [url, outline] = [pathToFileURL(file).href, outlineOf(file, source)]
    const { rewritten, problem } = rewrites ? tryRewriting(source, file) : {}
    // The compiler follows a map in its input, so the one that it gives leads all the way back to the file.
    const { code, map } = transpile(rewritten ? withMap(rewritten.code, rewritten.map(url)) : source, file, {
      ...optionsFor(format, outline),
      keepNames: outline.hasRenamings,
      sourcemap: "external",
      sourcesContent: false,
      sourcefile: url,
    })
    return { code: withMap(code, map), problem }
  })
