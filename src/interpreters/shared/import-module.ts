import { fileURLToPath } from "node:url"
import { isScenario } from "../../dsl/scenario.ts"

const OWN_CODE = new URL("../../", import.meta.url).href

/**
 * Imports a user's module, which may be TypeScript, and may use `import` in a CommonJS project. Packages are left to
 * Node, so the module sees the same copy of waitfree and of Effect as its importer. Loader hooks would do that too, but
 * cost over a second, because each of Effect's modules then takes a trip to another thread.
 */
export const importModule = async (url: string): Promise<Record<string, unknown>> => {
  if (url.startsWith(OWN_CODE)) return import(url)
  const { createJiti } = await import("jiti")
  const runsFromSource = import.meta.url.endsWith(".ts")
  const jiti = createJiti(url, { interopDefault: false, tryNative: runsFromSource })
  const exports = await jiti.import<Record<string, unknown>>(fileURLToPath(url))
  // With `module.exports = scenario`, the module is its own default export.
  return typeof exports === "function" || isScenario(exports) ? { default: exports } : exports
}
