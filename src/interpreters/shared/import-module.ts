let registered = false

/** Imports a user's module, which may be TypeScript. The loader takes a tenth of a second, so it is added only then. */
export const importModule = async (url: string): Promise<Record<string, unknown>> => {
  if (!registered && /\.[cm]?tsx?$/.test(new URL(url).pathname)) {
    registered = true
    const [esm, commonJs] = await Promise.all([import("tsx/esm/api"), import("tsx/cjs/api")])
    esm.register()
    commonJs.register()
  }
  const exports = await import(url)
  // Node hands over what a CommonJS module exports, its own `default` included, as the default export.
  return exports.default?.__esModule === true ? exports.default : exports
}
