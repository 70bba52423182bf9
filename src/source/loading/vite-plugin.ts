// Picks out the files that matter as Vite loads them, and has those rewritten.

import { createRequire } from "node:module"
import { resolve } from "node:path"
import { patternOf, slashed } from "./folders.ts"
import { ImportGraph } from "./import-graph.ts"
import { dependentsOfWaitfree, isRewritable } from "./packages.ts"
import { localFile } from "./resolution.ts"
import { readSource } from "./text.ts"
import { onlyNoted, rewrittenForVite, type Skipped, type Transformed } from "./vite-transform.ts"

type Patterns = string | RegExp | ReadonlyArray<string | RegExp>
type Glob = (pattern: ReadonlyArray<string>, options: { dot: boolean }) => (path: string) => boolean

/** The parts of Vite's interfaces that are used here. */
interface UserConfig {
  readonly root?: string
  readonly test?: { readonly server?: { readonly deps?: { readonly inline?: unknown } } }
}
interface ResolvedConfig {
  readonly root: string
  readonly resolve: { readonly alias: ReadonlyArray<{ readonly find: string | RegExp; readonly replacement: string }> }
}
interface ModuleGraph {
  getModulesByFile(file: string): Iterable<unknown> | undefined
  invalidateModule(module: unknown): void
}
interface Server {
  readonly environments?: Readonly<Record<string, { readonly moduleGraph: ModuleGraph }>>
}
interface PluginContext {
  resolve(specifier: string, importer: string, options: object): Promise<{ readonly id: string } | null>
}

const LEFT_OUT = "the plugin's include or exclude leaves it out"
const REQUIRED = "it is loaded by require, which Vite does not see"

const matches = (patterns: Patterns, root: string, file: string): boolean =>
  [patterns].flat().some((pattern) => {
    if (typeof pattern !== "string") return slashed(file).search(pattern) >= 0
    const glob: Glob = createRequire(import.meta.url)("picomatch")
    const base = `${slashed(root)}/`
    const paths = [slashed(file), slashed(file).replace(base, "")]
    return paths.some((path) => glob([pattern], { dot: true })(path))
  })

/** The file of a module that is code, and is imported as code. */
const fileOfId = (id: string): string | undefined => {
  const [path, query = ""] = id.split("?")
  return id.startsWith("\0") || /\b(raw|url)\b/.test(query) || !isRewritable(resolve(path)) ? undefined : resolve(path)
}

const unaliased = (specifier: string, aliases: ResolvedConfig["resolve"]["alias"]): string => {
  const alias = aliases.find(({ find }) =>
    typeof find === "string" ? `${specifier}/`.startsWith(`${find}/`) : specifier.search(find) >= 0,
  )
  return alias === undefined ? specifier : specifier.replace(alias.find, alias.replacement)
}

export const vitePlugin = (include: Patterns | undefined, exclude: Patterns = []) => {
  let root = process.cwd()
  const servers: Array<Server> = []
  /** The files that were passed over, since nothing that matters was known to import them. */
  const plain = new Set<string>()
  const graph = new ImportGraph((file, mark) => {
    if (mark !== "matters" || !plain.delete(file)) return
    for (const { moduleGraph } of servers.flatMap(({ environments = {} }) => Object.values(environments)))
      for (const module of moduleGraph.getModulesByFile(slashed(file)) ?? []) moduleGraph.invalidateModule(module)
  })
  const isAllowed = (file: string): boolean =>
    (include === undefined || matches(include, root, file)) && !matches(exclude, root, file)

  const skippedImportsOf = (file: string): Skipped => {
    const { imports = [], deferred = [], requires = [] } = graph.outlineOf(file) ?? {}
    const skipped = (specifiers: ReadonlyArray<string>, why: string): Skipped =>
      specifiers.flatMap((specifier) => graph.targetOf(specifier, file) ?? []).map((target) => [target, why])
    const imported = skipped([...imports.map(([specifier]) => specifier), ...deferred], LEFT_OUT)
    return [...imported.filter(([target]) => !isAllowed(target)), ...skipped(requires, REQUIRED)]
  }

  return {
    name: "waitfree",
    enforce: "pre" as const,
    /** Vitest leaves packages to Node, where no plugin sees them, unless it is told to inline them. */
    config: (config: UserConfig) => {
      const inline = dependentsOfWaitfree(resolve(config.root ?? ".")).map(
        (folder) => new RegExp(`${patternOf(folder)}/(?!node_modules/)`),
      )
      const isNeeded = inline.length > 0 && config.test?.server?.deps?.inline !== true
      return isNeeded ? { test: { server: { deps: { inline } } } } : undefined
    },
    configResolved: (config: ResolvedConfig): void => {
      root = resolve(config.root)
      graph.unalias = (specifier) => unaliased(specifier, config.resolve.alias)
    },
    configureServer: (server: Server): void => void servers.push(server),
    /** Follows the imports that only Vite can resolve, and resolves those that the command line can and Vite cannot. */
    async resolveId(this: PluginContext, specifier: string, importer: string | undefined, options: object) {
      const from = importer && fileOfId(importer)
      if (!from || !graph.has(from, "matters")) return null
      const found = await this.resolve(specifier, importer, { ...options, skipSelf: true })
      const id = found?.id ?? localFile(specifier, from)
      const file = id && fileOfId(id)
      if (file) graph.mark(file, "matters")
      return found ?? (id && slashed(id))
    },
    transform: (given: string, id: string): Transformed | undefined => {
      const file = fileOfId(id)
      if (file === undefined) return undefined
      // Vite reads every file as UTF-8, and keeps a byte-order mark and a bare CR.
      const source = /^.{0,3}\0|\r(?!\n)/s.test(given) ? readSource(file) : given.replace(/^\ufeff/, "")
      graph.read(file, source)
      const matters = graph.has(file, "matters")
      if (!matters) plain.add(file)
      if (isAllowed(file))
        return matters || include !== undefined ? rewrittenForVite(source, file, skippedImportsOf(file)) : undefined
      // A file with no generator has no loop to fold. It is named only if rewritten code imports it.
      return matters && graph.outlineOf(file)?.hasGenerators ? onlyNoted(source, file, [[file, LEFT_OUT]]) : undefined
    },
  }
}
