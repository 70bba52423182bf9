// Decides, for `import` and `require` alike, which files are compiled, in which format, and whether they are rewritten.

import { readFileSync } from "node:fs"
import { compile } from "./compile.ts"
import { memoized } from "./folders.ts"
import { type Format, formatForNode, formatOf } from "./format.ts"
import { ImportGraph, type Mark } from "./import-graph.ts"
import type { Ledger } from "./ledger.ts"
import { type Outline, outlineOf } from "./outline.ts"
import { isCode, isRewritable } from "./packages.ts"
import { encodingOf, readSource } from "./text.ts"

export interface LoaderOptions {
  /** Which of the user's files are rewritten. With `related`, other plain JavaScript is left to Node. */
  readonly rewrites: "all" | "related" | "none"
  /** Whether the hooks serve the imports of an ES module that `require` loads, which on Node 20 they do not. */
  readonly canRequireModules: boolean
}

const needsCompiler = (file: string): boolean => isCode(file) && !/\.[cm]?js$/.test(file)

export class Loader {
  readonly ledger: Ledger
  readonly graph: ImportGraph
  private readonly options: LoaderOptions

  /** It throws if the file has a syntax error. */
  readonly outlineOf: (file: string) => Outline = memoized(
    (file) => this.graph.outlineOf(file) ?? outlineOf(file, readSource(file)),
  )

  constructor(options: LoaderOptions, ledger: Ledger) {
    this.options = options
    this.ledger = ledger
    this.graph = new ImportGraph((file, mark) => {
      // A file keeps the format in which it was loaded.
      if (mark !== "required" || !ledger.all("compiled").has(file)) ledger.add(mark, file)
      if (mark === "matters" && ledger.all("plain").has(file))
        ledger.add("skipped", file, "it was loaded before the code that uses it in a check")
    })
  }

  compiles(file: string): boolean {
    if (needsCompiler(file)) return true
    if (!isRewritable(file)) return false
    return this.options.rewrites !== "related" || this.has(file, "matters") || this.isRefusedByNode(file)
  }

  formatOf(file: string): Format {
    const outline = this.outlineOf(file)
    // It is CommonJS for every importer, since otherwise there would be two copies of it.
    const mustBeRequired = !this.options.canRequireModules && this.has(file, "required") && !outline.hasTopLevelAwait
    return mustBeRequired ? "commonjs" : formatOf(file, outline)
  }

  /** Notes an import as it happens, since one whose specifier is computed cannot be read ahead. */
  follow(importer: string | undefined, file: string): void {
    if (isRewritable(file) || file.endsWith(".json")) this.ledger.add("imported", file)
    if (importer !== undefined && this.has(importer, "matters")) this.graph.mark(file, "matters")
  }

  /** A file is about to be loaded. Gives whether it is to be rewritten. */
  admit(file: string): boolean {
    const { rewrites } = this.options
    if (rewrites === "none" || !isRewritable(file)) return false
    if (rewrites === "all" || this.has(file, "matters")) return true
    this.ledger.add("plain", file)
    return false
  }

  /** Gives nothing for a file that is left to Node. */
  load(file: string): { readonly format: Format; readonly code: string } | undefined {
    const rewrites = this.admit(file)
    if (!this.compiles(file)) return undefined
    const format = this.formatOf(file)
    const { code, problem } = compile(file, readSource(file), format, rewrites)
    this.ledger.add("compiled", file)
    // Node then maps every stack, so that users see the same lines as counterexamples show.
    process.setSourceMapsEnabled(true)
    if (problem !== undefined) this.ledger.add("skipped", file, problem)
    return { format, code }
  }

  private has(file: string, mark: Mark): boolean {
    // Asking the graph has it read ahead. The ledger also has what another thread has found.
    this.graph.has(file, mark)
    return this.ledger.all(mark).has(file)
  }

  private isRefusedByNode(file: string): boolean {
    const outline = this.graph.outlineOf(file)
    if (outline === undefined) return false
    const isMisplaced = outline.hasModuleSyntax && formatForNode(file, outline) === "commonjs"
    return isMisplaced || encodingOf(readFileSync(file)) !== "utf-8"
  }
}
