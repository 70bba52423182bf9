import { readdirSync, readFileSync, statSync } from "node:fs"
import { fileURLToPath } from "node:url"

/** Once built, this module is part of a file directly under dist. */
export const IS_SOURCE = import.meta.url.endsWith(".ts")

export const PACKAGE_ROOT: URL = new URL(IS_SOURCE ? "../../../" : "../", import.meta.url)

export const pathInPackage = (path: string): string => fileURLToPath(new URL(path, PACKAGE_ROOT))

declare const BUILD_ID: string | undefined

const timesOfChange = (folder: string): Array<number> =>
  readdirSync(pathInPackage(folder)).map((name) => statSync(pathInPackage(`${folder}/${name}`)).mtimeMs)

/** Changes whenever the compiled code may. The build sets it to a hash of the sources. */
export const loaderVersion = (): string =>
  typeof BUILD_ID === "string"
    ? BUILD_ID
    : `source-${Math.max(...["src/source/rewriter", "src/source/loading"].flatMap(timesOfChange))}`

/** The folder under `src` or `dist` in which a file lies, if that is in waitfree: in this install, or in any other. */
export const ownFolderOf = (file: string): string | undefined => {
  const [, root, folder] = /^(.*)[\\/](?:src|dist)[\\/]([^\\/]*)/.exec(file) ?? []
  try {
    return JSON.parse(readFileSync(`${root}/package.json`, "utf8")).name === "waitfree" ? folder : undefined
  } catch {
    return undefined
  }
}

export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file)

export const isLibrary = (file: string): boolean => isInstalled(file) || ownFolderOf(file) !== undefined
