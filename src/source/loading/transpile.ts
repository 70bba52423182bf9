// The one place where TypeScript becomes JavaScript.

import { createRequire } from "node:module"
import type * as Esbuild from "esbuild"
import { parse } from "../rewriter/index.ts"
import { tsconfigOf } from "./tsconfig.ts"

const TARGET = `node${process.versions.node.split(".")[0]}`

/** All that the output depends on, besides the source and the options. */
export const settingsFor = (file: string): ReadonlyArray<unknown> => [TARGET, tsconfigOf(file).compilerOptions]

const loaderFor = (file: string): Esbuild.Loader => (/\.[cm]?ts$/.test(file) ? "ts" : /tsx$/.test(file) ? "tsx" : "jsx")

const syntaxError = (what: string, file: string, line: number, column: number): SyntaxError =>
  new SyntaxError(`ParseError: ${what}\n  ${file}:${line}:${column + 1}`)

/** A mistake reads the same whether the rewriter or the compiler meets it, so the parser's words are preferred. */
const explained = (failure: unknown, source: string, file: string): unknown => {
  const [first] = (failure as Partial<Esbuild.TransformFailure>).errors ?? []
  if (!first?.location) return failure
  try {
    parse(source, file)
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } }
    if (loc !== undefined) return syntaxError(message.replace(/ \(\d+:\d+\)$/, ""), file, loc.line, loc.column)
  }
  return syntaxError(first.text, file, first.location.line, first.location.column)
}

/** It is kept apart from its `//#`, or tools would take this file for one that has a map. */
const MAP_COMMENT = "sourceMappingURL=data:application/json;base64,"

export const withMap = (code: string, map: string): string =>
  `${code}\n//# ${MAP_COMMENT}${Buffer.from(map).toString("base64")}\n`

/** Removes types, and lowers the syntax that this version of Node lacks. */
export const transpile = (
  source: string,
  file: string,
  options: Esbuild.TransformOptions = {},
): Esbuild.TransformResult => {
  const { transformSync }: typeof Esbuild = createRequire(import.meta.url)("esbuild")
  const run = (overrides: object) =>
    transformSync(source, {
      loader: loaderFor(file),
      platform: "node",
      target: TARGET,
      charset: "utf8",
      // JSON is imported in one way, with an attribute or without.
      supported: { "import-assertions": false, "import-attributes": false },
      tsconfigRaw: { compilerOptions: { ...tsconfigOf(file).compilerOptions, ...overrides } },
      ...options,
    })
  try {
    return run({})
  } catch (failure) {
    try {
      // A decorator on a parameter can only be of the older kind, whatever tsconfig.json leaves unsaid.
      return run({ experimentalDecorators: true })
    } catch {
      throw explained(failure, source, file)
    }
  }
}
