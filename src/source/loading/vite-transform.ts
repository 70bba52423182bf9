// What the plugin does to the text of one module.

import type { Node } from "@babel/types"
import { Edits, nodesOf, parse, tryRewriting } from "../rewriter/index.ts"
import { shownPath, slashed } from "./folders.ts"
import { transpile, withMap } from "./transpile.ts"
import { tsconfigOf } from "./tsconfig.ts"

export interface Transformed {
  readonly code: string
  readonly map: string
}

/** Files that are not rewritten, each with the reason. */
export type Skipped = ReadonlyArray<readonly [file: string, why: string]>

/** Has a module say, when it runs, which files are skipped. Tests run in other processes than the plugin does. */
const withNotes = ({ code, map }: Transformed, skipped: Skipped): Transformed => {
  const notes = skipped.map(([file, why]) => `.set(${JSON.stringify(shownPath(file))}, ${JSON.stringify(why)})`)
  // One reason to skip a file is that it has a `globalThis` of its own.
  const statement = `(Function("return this")().$waitfreeSkipped ??= new Map())${notes.join("")};`
  // No line moves, so the map is still right but for the columns of one line.
  return { code: notes.length === 0 ? code : code.replace(/^(#!.*\n)?/, (start) => start + statement), map }
}

/** Whether a module has a form that some version of Vite refuses, passes on to Node, or gives another meaning. */
const isBeyondVite = (source: string, file: string): boolean => {
  const isHard = (node: Node): boolean => {
    if (node.type === "Decorator") return tsconfigOf(file).compilerOptions.experimentalDecorators !== true
    if (node.type === "TSModuleDeclaration") return node.declare !== true
    if (node.type === "VariableDeclaration") return node.kind.includes("using")
    return node.extra?.deprecatedAssertSyntax === true || /^(ClassAccessorProperty|TSExportAssignment)$/.test(node.type)
  }
  return file.endsWith(".cts") || nodesOf(parse(source, file).program).some(isHard)
}

export const onlyNoted = (source: string, file: string, skipped: Skipped): Transformed =>
  withNotes({ code: source, map: new Edits().applyTo(source).map(slashed(file)) }, skipped)

/** Vite removes the types afterwards, with the project's own settings, unless it would not do as the loader does. */
export const rewrittenForVite = (source: string, file: string, skipped: Skipped): Transformed | undefined => {
  const { rewritten, problem } = tryRewriting(source, file)
  const all: Skipped = problem === undefined ? skipped : [...skipped, [file, problem]]
  if (rewritten === undefined) return all.length === 0 ? undefined : onlyNoted(source, file, all)
  const { code, map } = withNotes({ code: rewritten.code, map: rewritten.map(slashed(file)) }, all)
  if (!isBeyondVite(source, file)) return { code, map }
  const compiled = transpile(withMap(code, map), file, { jsx: "preserve", sourcemap: "external", sourcefile: file })
  return { code: compiled.code, map: compiled.map }
}
