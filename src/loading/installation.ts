import { readdirSync, readFileSync, statSync } from "node:fs"
import { fileURLToPath } from "node:url"

/** Once built, this module is part of a file directly under dist. */
export const IS_SOURCE = import.meta.url.endsWith(".ts")

export const PACKAGE_ROOT: URL = new URL(IS_SOURCE ? "../../" : "../", import.meta.url)

export const pathInPackage = (path: string): string => fileURLToPath(new URL(path, PACKAGE_ROOT))

declare const BUILD_ID: string | undefined

/** Changes whenever the rewriter may have. The build sets it to a hash of the sources. */
export const rewriterVersion = (): string =>
  typeof BUILD_ID === "string"
    ? BUILD_ID
    : `source-${Math.max(...readdirSync(pathInPackage("src/rewriter")).map((name) => statSync(pathInPackage(`src/rewriter/${name}`)).mtimeMs))}`

/** The folder under `src` or `dist` in which a file lies, if that is in waitfree: in this install, or in any other. */
export const ownFolderOf = (file: string): string | undefined => {
  const [, root, folder] = /^(.*)[\\/](?:src|dist)[\\/]([^\\/]*)/.exec(file) ?? []
  try {
    return JSON.parse(readFileSync(`${root}/package.json`, "utf8")).name === "waitfree" ? folder : undefined
  } catch {
    return undefined
  }
}

export const isLibrary = (file: string): boolean =>
  /[\\/]node_modules[\\/]/.test(file) || ownFolderOf(file) !== undefined

/** Whether a file is code of the user's, which is to be rewritten. */
export const isUserCode = (file: string): boolean => /(?<!\.d)\.[cm]?[jt]sx?$/.test(file) && !isLibrary(file)
