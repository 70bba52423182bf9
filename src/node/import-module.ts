import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { fileURLToPath } from "node:url"
import type { Jiti, TransformOptions } from "jiti"
import { isScenario } from "../dsl/index.ts"
import { cacheFolder, isLibrary, isUserCode, PACKAGE_ROOT, readSource } from "../loading/index.ts"
import { rewrite } from "../rewriter/index.ts"

type Load = (specifier: string, parts?: ReadonlyArray<string>) => Promise<unknown>

const OWN_CODE = new URL("dist/", PACKAGE_ROOT).href
const OPTIONS = { interopDefault: false, sourceMaps: true } as const
const ADOPT = "$waitfreeAdopt"

/** Whether users' modules are rewritten as they are imported. It is set once, before the first. */
export const importing = { rewrites: true }

let jiti: Jiti | undefined
/** The files that jiti has compiled. */
const compiled = (file: string): boolean =>
  jiti !== undefined && file in jiti.cache && (/\.[cm]?tsx?$/.test(file) || adopted.has(file))
const adopted = new Set<string>()

const attempted = new Set<string>()

/** The user's files that have been imported, or have failed to compile. */
export const importedFiles = (): Array<string> =>
  [...new Set([...attempted, ...adopted, ...Object.keys(jiti?.cache ?? {})])].filter((file) => !isLibrary(file))

/** The text of a file's source map: the one made when it was imported here, or the one beside it. It may throw. */
export const sourceMapOf = (file: string): string => {
  if (jiti === undefined || !compiled(file)) return readFileSync(`${file}.map`, "utf8")
  const code = jiti.transform({ source: readSource(file), filename: file, ts: /\.[cm]?tsx?$/.test(file), async: true })
  return Buffer.from(/sourceMappingURL=data:[^,]*,([\w+/=]+)[^,]*$/.exec(code)?.[1] ?? "", "base64").toString()
}

/** Jiti would leave plain JavaScript to Node, which does not rewrite it. Gives nothing for any other module. */
const loadJavaScript = (parent: Jiti, specifier: string, async: boolean): { readonly exports: unknown } | undefined => {
  const url = parent.esmResolve(specifier, { try: true })
  const file = url?.startsWith("file:") ? fileURLToPath(url) : ""
  const isPackage = /^[\w@]/.test(specifier) && /[\\/]dist[\\/]/.test(file)
  if (!/\.[cm]?js$/.test(file) || isPackage || !isUserCode(file) || (file in parent.cache && !adopted.has(file)))
    return undefined
  if (file in parent.cache) return parent.cache[file]
  adopted.add(file)
  return { exports: parent.evalModule(readSource(file), { filename: file, async, forceTranspile: true }) }
}

/** Node shows a CommonJS module to an importer as its default export. */
const asNamespace = (exports: unknown): unknown =>
  (exports as { __esModule?: boolean } | undefined)?.__esModule ? exports : { ...(exports as object), default: exports }

/** Jiti would compile a package of ES modules for `require`, and so make a second copy of it. */
const required = (parent: Jiti, specifier: string): unknown => {
  const url = parent.esmResolve(specifier, { try: true, conditions: ["node", "require"] })
  if (url?.startsWith("file:") && /\.[cm]?js$/.test(url) && isLibrary(fileURLToPath(url)))
    return createRequire(url)(fileURLToPath(url))
  return (loadJavaScript(parent, specifier, false) ?? { exports: parent(specifier) }).exports
}

/** The modules of Effect that a file names, as its index would give them. Loading all of it takes a sixth of a second. */
const loadPartsOfEffect = async (load: Load, names: ReadonlyArray<string>): Promise<unknown> => {
  try {
    return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await load(`effect/${name}`)])))
  } catch {
    return load("effect")
  }
}

/** Tells an import of Effect's index which modules are taken from it, if nothing else is. */
const withPartsOfEffect = (code: string): string =>
  code.replace(/var (_effect\d*) = await jitiImport\("effect"\)/g, (whole, variable: string) => {
    const uses = [...code.matchAll(new RegExp(`\\b${variable}\\b(?:\\.(\\w+))?`, "g"))].map(([, name]) => name)
    const names = [...new Set(uses.filter((name) => /^[A-Z]/.test(name ?? "")))]
    const isPlain = uses.filter((name) => !names.includes(name)).length === 1
    return isPlain ? `${whole.slice(0, -1)}, ${JSON.stringify(names)})` : whole
  })

/** Gives a compiled module an `import` and a `require` that bring its JavaScript imports under jiti too. */
const adopt = (parent: Jiti, load: Load): readonly [Load, Jiti] => [
  async (specifier, parts) => {
    if (Array.isArray(parts)) return loadPartsOfEffect(load, parts)
    const module = loadJavaScript(parent, specifier, true)
    return module === undefined ? load(specifier) : asNamespace(await module.exports)
  },
  new Proxy(parent, { apply: (_, __, [specifier]) => required(parent, specifier) }),
]

const compile = (plain: Jiti, options: TransformOptions): string => {
  const file = options.filename ?? ""
  attempted.add(file)
  const source = options.source.includes("\0") ? readSource(file) : options.source
  if (!importing.rewrites || !isUserCode(file)) return plain.transform({ ...options, source })
  const code = plain.transform({ ...options, source: rewrite(source, file)?.code ?? source })
  const adopting = `[jitiImport, require] = globalThis.${ADOPT}(require, jitiImport);`
  const redeclares = /\b(?:const|let|var|function) require\b/.test(code)
  return redeclares
    ? code
    : withPartsOfEffect(code).replace(/^(?:#!.*\n)?(?:"use strict";)?/, (start) => start + adopting)
}

/**
 * Imports a user's module, which may be TypeScript, and may use `import` in a CommonJS project. Packages are left to
 * Node, so the module sees the same copy of waitfree and of Effect as its importer. Loader hooks would do that too, but
 * cost over a second, because each of Effect's modules then takes a trip to another thread.
 */
export const importModule = async (url: string): Promise<Record<string, unknown>> => {
  if (url.startsWith(OWN_CODE)) return import(url)
  const file = fileURLToPath(url)
  const { createJiti } = await import("jiti")
  const plain = createJiti(url, { ...OPTIONS, fsCache: false })
  jiti = createJiti(url, {
    ...OPTIONS,
    tsconfigPaths: true,
    fsCache: cacheFolder(file, importing.rewrites ? "rewritten" : "plain") ?? false,
    transform: (options) => ({ code: compile(plain, options) }),
  })
  Object.defineProperty(globalThis, ADOPT, { value: adopt, configurable: true })
  const module = importing.rewrites ? loadJavaScript(jiti, file, true) : undefined
  const exports = (await (module?.exports ?? jiti.import(file))) as Record<string, unknown>
  // With `module.exports = scenario`, the module is its own default export.
  return typeof exports === "function" || isScenario(exports) ? { default: exports } : exports
}
