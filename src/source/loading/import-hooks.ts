// Serves `import`, as Node's `resolve` and `load` hooks.

import { pathToFileURL } from "node:url"
import { commonJsAdapter, jsonAdapter, partsOfIndex, sourceOfAdapter, typesAdapter } from "./adapters.ts"
import type { Loader } from "./loader.ts"
import { isRewritable } from "./packages.ts"
import { fileOf, localFile, meantBy, requiredFile } from "./resolution.ts"
import { readSource } from "./text.ts"

interface Context {
  readonly parentURL?: string
  readonly conditions?: Iterable<string>
}

interface Resolved {
  readonly url: string
}

type Next<A> = (given: string, context: Context) => A | Promise<A>

export interface ImportHooks {
  readonly resolve: (specifier: string, context: Context, next: Next<Resolved>) => Resolved | Promise<Resolved>
  readonly load: (url: string, context: Context, next: Next<object>) => object
}

/** The next hook gives a promise on a thread of hooks, and a value otherwise. This takes either, and gives the same. */
const settle = <A, B>(
  run: () => A | Promise<A>,
  onValue: (value: A) => B,
  onError: (error: unknown) => B | Promise<B>,
) => {
  let result: A | Promise<A>
  try {
    result = run()
  } catch (error) {
    return onError(error)
  }
  return result instanceof Promise ? result.then(onValue, onError) : onValue(result)
}

const rethrow = (error: unknown): never => {
  throw error
}

const isForRequire = ({ conditions = [] }: Context): boolean => [...conditions].includes("require")

/** The names that one of the user's modules is sure to export. */
const knownExportsOf = ({ graph }: Loader, file: string): Array<string> => {
  const [files, names] = [new Set([file]), [] as Array<string>]
  for (const each of files) {
    for (const [name, origin] of graph.outlineOf(each)?.exports ?? []) {
      const next = name === "*" && origin !== null ? graph.targetOf(origin[0], each) : undefined
      if (next !== undefined) files.add(next)
      else if (each === file || name !== "default") names.push(name)
    }
  }
  return names
}

/** The URL of what an importer gets in place of `url`, if it needs anything else. */
const adapterFor = (loader: Loader, importer: string, specifier: string, url: string): string | undefined => {
  const { imports, deferred, exports } = loader.outlineOf(importer)
  const names = imports.flatMap(([from, name]) => (from === specifier ? name : []))
  if (deferred.includes(specifier)) names.push("*")
  const file = fileOf(url)
  if (file?.endsWith(".json")) return jsonAdapter(file)
  if (file === undefined || names.length === 0) return undefined
  // Loading all of Effect would add a third to the time of a small check, and on Node 20 much more.
  const parts = specifier === "effect" ? partsOfIndex(file, names) : undefined
  if (parts !== undefined) return parts
  const known = knownExportsOf(loader, file)
  const outline = isRewritable(file) && loader.compiles(file) ? loader.graph.outlineOf(file) : undefined
  if (outline !== undefined && (outline.assignsExports || loader.formatOf(file) === "commonjs"))
    return commonJsAdapter(url, [...names, ...known])
  const passedOn = exports.flatMap(([, origin]) => (origin?.[0] === specifier && origin[1] !== "*" ? origin[1] : []))
  const doubtful = /\.[cm]?tsx?$/.test(importer) ? passedOn.filter((name) => !known.includes(name)) : []
  return doubtful.length === 0 ? undefined : typesAdapter(url, doubtful, [...names, ...known].includes("default"))
}

/**
 * CommonJS whose source comes from a hook gets a `require` that has no cache and cannot load an ES module. So it hands
 * itself over to Node's own loader of CommonJS. The code after that never runs, but Node reads the exports off it.
 */
const handingOver = (code: string): string => `return module.load(__filename);${code.replace(/^#!/, "//")}`

export const importHooks = (loader: Loader): ImportHooks => ({
  resolve: (specifier, context, next) => {
    if (isForRequire(context)) return next(specifier, context)
    const parent = fileOf(context.parentURL)
    const importer = parent !== undefined && loader.ledger.all("compiled").has(parent) ? parent : undefined
    const found = (resolved: Resolved): Resolved => {
      const file = fileOf(resolved.url)
      if (file !== undefined) loader.follow(parent, file)
      const url = importer && adapterFor(loader, importer, specifier, resolved.url)
      return url === undefined ? resolved : { url }
    }
    const [, path, suffix] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? ["", "", ""]
    const urlOf = (file: string | undefined) => file && pathToFileURL(file).href + suffix
    const orElse = (error: unknown) => {
      const url = importer && urlOf(meantBy(error) ?? requiredFile(path, importer))
      return url === undefined ? rethrow(error) : settle(() => next(url, context), found, rethrow)
    }
    return settle(() => next((importer && urlOf(localFile(path, importer))) ?? specifier, context), found, orElse)
  },
  load: (url, context, next) => {
    const [file, source] = [fileOf(url), sourceOfAdapter(url)]
    if (source !== undefined) return { format: "module", source, shortCircuit: true }
    // Deno would run it as JavaScript.
    if (file?.endsWith(".json") && isForRequire(context))
      return { format: "json", source: readSource(file), shortCircuit: true }
    if (file === undefined || isForRequire(context)) return next(url, context)
    const loaded = loader.load(file)
    if (loaded === undefined) return next(url, context)
    const { format, code } = loaded
    return { format, source: format === "module" ? code : handingOver(code), shortCircuit: true }
  },
})
