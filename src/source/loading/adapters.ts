// Small modules that stand between an import and its target, where Node alone would refuse the import or be slow.

import { pathToFileURL } from "node:url"
import { outlineOf } from "./outline.ts"
import { readSource } from "./text.ts"

const quoted = JSON.stringify

const PREFIX = "data:text/javascript;adapter,"

const urlOf = (lines: ReadonlyArray<string>): string => PREFIX + encodeURIComponent(lines.join("\n"))

/** The source that an adapter's URL holds. Deno cannot load such a URL by itself once it has hooks. */
export const sourceOfAdapter = (url: string): string | undefined =>
  url.startsWith(PREFIX) ? decodeURIComponent(url.slice(PREFIX.length)) : undefined

/** Exports these fields of the variable `all`. */
const exportingFields = (names: Iterable<string>): Array<string> =>
  [...new Set(names)]
    .filter((name) => name !== "default" && name !== "*")
    .map((name, i) => `const v${i} = all?.[${quoted(name)}]; export { v${i} as ${quoted(name)} }`)

/** Node knows only those exports of CommonJS that it can guess from the text. This has all that are asked for. */
export const commonJsAdapter = (url: string, names: ReadonlyArray<string>): string =>
  urlOf([
    `import all from ${quoted(url)}; export * from ${quoted(url)}`,
    'export default all?.__esModule && "default" in all ? all.default : all',
    ...exportingFields(names),
  ])

/**
 * A file that is compiled alone cannot tell whether a name which it passes on is a type. This has each `doubtful` name,
 * as the module's value if there is one.
 */
export const typesAdapter = (url: string, doubtful: ReadonlyArray<string>, hasDefault: boolean): string =>
  urlOf([
    `import * as all from ${quoted(url)}; export * from ${quoted(url)}`,
    doubtful.includes("default") ? "export default all.default" : "",
    hasDefault && !doubtful.includes("default") ? `export { default } from ${quoted(url)}` : "",
    ...exportingFields(doubtful),
  ])

/** Has only the given names of an index that passes on other modules, so that the rest of those are never loaded. */
export const partsOfIndex = (index: string, names: ReadonlyArray<string>): string | undefined => {
  const origins = new Map(outlineOf(index, readSource(index)).exports)
  const lines: Array<string> = []
  for (const name of new Set(names)) {
    const [specifier, inner] = origins.get(name) ?? []
    if (name === "*" || !specifier?.startsWith(".")) return undefined
    const part = inner === "*" ? `* as ${name}` : `{ ${inner} as ${name} }`
    lines.push(`export ${part} from ${quoted(new URL(specifier, pathToFileURL(index)).href)}`)
  }
  return urlOf(lines)
}

/** Has a JSON file as its default export, and each of its fields by name. */
export const jsonAdapter = (file: string): string => {
  let fields: Array<string> = []
  try {
    const value: unknown = JSON.parse(readSource(file))
    if (typeof value === "object" && !Array.isArray(value)) fields = Object.keys(value ?? {})
  } catch {
    // `require` reports it, with the name of the file.
  }
  return urlOf([
    'import { createRequire } from "node:module"',
    `const all = createRequire(${quoted(file)})(${quoted(file)}); export default all`,
    ...exportingFields(fields),
  ])
}
