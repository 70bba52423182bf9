import { existsSync, readFileSync, statSync } from "node:fs"
import { createRequire, type LoadFnOutput } from "node:module"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import type * as Sucrase from "sucrase"
import { rewrite } from "../rewriter/index.ts"
import { cached, cacheFolder } from "./cache.ts"
import { isUserCode } from "./installation.ts"
import { readSource } from "./text.ts"

const isFile = (url: URL): boolean => statSync(url, { throwIfNoEntry: false })?.isFile() === true

/** TypeScript lets a relative import leave out its extension, or name the JavaScript that it would compile to. */
export const completed = (specifier: string, parent: string | undefined): string => {
  if (!/^\.\.?(\/|$)/.test(specifier) || !/^file:.*\.[cm]?tsx?$/.test(parent ?? "")) return specifier
  const candidates = [
    specifier,
    specifier.replace(/\.([cm]?)js$/, ".$1ts"),
    ...[".ts", ".js", "/index.ts", "/index.js"].map((end) => specifier + end),
  ]
  return candidates.find((candidate) => isFile(new URL(candidate, parent))) ?? specifier
}

const packageTypeAt = (directory: string): unknown => {
  const manifest = join(directory, "package.json")
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, "utf8")).type
  return dirname(directory) === directory ? undefined : packageTypeAt(dirname(directory))
}

const formatOf = (file: string, source: string): "module" | "commonjs" => {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file) ? "module" : "commonjs"
  const hasModuleSyntax = /^\s*(import\s*[\w{*"']|export\s)/m.test(source)
  return hasModuleSyntax || packageTypeAt(dirname(file)) === "module" ? "module" : "commonjs"
}

/** Neither step moves a line, so stacks are right without a source map. */
const compile = (source: string, file: string, format: string): string => {
  const code = rewrite(source, file)?.code ?? source
  if (!/\.[cm]?ts$/.test(file)) return code
  const { transform }: typeof Sucrase = createRequire(import.meta.url)("sucrase")
  const transforms: Array<Sucrase.Transform> = format === "module" ? ["typescript"] : ["typescript", "imports"]
  return transform(code, { transforms, disableESTransforms: true, filePath: file }).code
}

/** A module of the user's, rewritten and without its types. Gives nothing for any other. */
export const loadUserCode = (url: string): LoadFnOutput | undefined => {
  const file = url.startsWith("file:") ? fileURLToPath(url) : ""
  if (!isUserCode(file) || file.endsWith("x")) return undefined
  const text = readSource(file)
  const format = formatOf(file, text)
  const key = `${format} ${file.slice(file.lastIndexOf("."))} ${text}`
  return {
    format,
    source: cached(cacheFolder(file, "registered"), key, () => compile(text, file, format)),
    shortCircuit: true,
  }
}

type Next<A> = (given: string, context: unknown) => A

export const hooksInThread = {
  resolve: <A>(specifier: string, context: { readonly parentURL?: string }, next: Next<A>): A =>
    next(completed(specifier, context.parentURL), context),
  load: <A>(url: string, context: unknown, next: Next<A>): LoadFnOutput | A => loadUserCode(url) ?? next(url, context),
}
