import { readFileSync } from "node:fs"
import { fileURLToPath } from "node:url"
import type { Jiti } from "jiti"
import { isScenario } from "../dsl/index.ts"
import { PACKAGE_ROOT } from "./installation.ts"
import { readSource } from "./text.ts"

const OWN_CODE = new URL("dist/", PACKAGE_ROOT).href

const OPTIONS = { interopDefault: false, sourceMaps: true } as const

let jiti: Jiti | undefined

/** The text of a file's source map: the one made when it was imported here, or the one beside it. It may throw. */
export const sourceMapOf = (file: string): string => {
  if (jiti === undefined || !(file in jiti.cache) || !/\.[cm]?tsx?$/.test(file))
    return readFileSync(`${file}.map`, "utf8")
  const code = jiti.transform({ source: readFileSync(file, "utf8"), filename: file, ts: true, async: true })
  return Buffer.from(/sourceMappingURL=data:[^,]*,([\w+/=]+)[^,]*$/.exec(code)?.[1] ?? "", "base64").toString()
}

/**
 * Imports a user's module, which may be TypeScript, and may use `import` in a CommonJS project. Packages are left to
 * Node, so the module sees the same copy of waitfree and of Effect as its importer. Loader hooks would do that too, but
 * cost over a second, because each of Effect's modules then takes a trip to another thread.
 */
export const importModule = async (url: string): Promise<Record<string, unknown>> => {
  if (url.startsWith(OWN_CODE)) return import(url)
  const { createJiti } = await import("jiti")
  const plain = createJiti(url, { ...OPTIONS, fsCache: false })
  jiti = createJiti(url, {
    ...OPTIONS,
    tsconfigPaths: true,
    transform: (options) => ({
      code: plain.transform(
        options.source.includes("\0") ? { ...options, source: readSource(options.filename ?? "") } : options,
      ),
    }),
  })
  const exports = await jiti.import<Record<string, unknown>>(fileURLToPath(url))
  // With `module.exports = scenario`, the module is its own default export.
  return typeof exports === "function" || isScenario(exports) ? { default: exports } : exports
}
