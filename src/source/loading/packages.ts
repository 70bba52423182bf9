// What package.json files say of a module: whose it is, and so whether it may be rewritten.

import { realpathSync } from "node:fs"
import { dirname, join } from "node:path"
import { memoized, nearest } from "./folders.ts"
import { isInstalled, ownFolderOf } from "./installation.ts"
import { readSource } from "./text.ts"

type Dependencies = Readonly<Record<string, string>>

interface Manifest {
  readonly name?: string
  readonly type?: string
  readonly dependencies?: Dependencies
  readonly peerDependencies?: Dependencies
  readonly optionalDependencies?: Dependencies
  readonly devDependencies?: Dependencies
}

const manifestAt = memoized((path: string | undefined): Manifest => {
  try {
    return path === undefined ? {} : { ...JSON.parse(readSource(path)) }
  } catch {
    // Node reports a broken one, if it needs it.
    return {}
  }
})

export const packageTypeOf = (file: string): string | undefined => manifestAt(nearest("package.json", file)).type

/** A package.json without a name only sets the type of a folder, and the package's own is further up. */
const packageOf = (file: string): Manifest => {
  const path = nearest("package.json", file)
  const manifest = manifestAt(path)
  return path === undefined || manifest.name !== undefined ? manifest : packageOf(dirname(path))
}

const needsOf = (manifest: Manifest): Array<string> =>
  Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies })

const dependsOnWaitfree = (manifest: Manifest): boolean => needsOf(manifest).includes("waitfree")

export const isCode = (file: string): boolean => /(?<!\.d)\.[cm]?[jt]sx?$/.test(file)

/** Whether a file is the user's code, or that of a package which depends on waitfree. */
export const isRewritable = memoized((file: string): boolean => {
  if (!isCode(file) || ownFolderOf(file) !== undefined) return false
  const manifest = packageOf(file)
  return isInstalled(file) ? dependsOnWaitfree(manifest) : manifest.name !== "effect"
})

/** The package.json of the package that a bare specifier names. */
const manifestFor = (specifier: string, importer: string): string | undefined => {
  const name = /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier)?.[0]
  const path = name && nearest(join("node_modules", name, "package.json"), importer)
  return path && realpathSync(path)
}

/** Whether a specifier names the checker, or a package that is built on it. The plugin and the hook are no checker. */
export const namesWaitfree = (specifier: string, importer: string): boolean =>
  /^waitfree(\/(algorithms|vitest))?$/.test(specifier) ||
  dependsOnWaitfree(manifestAt(manifestFor(specifier, importer)))

/** The folders of the packages that depend on waitfree, among those that a project needs, and those that they need. */
export const dependentsOfWaitfree = (project: string): Array<string> => {
  const root = nearest("package.json", join(project, "package.json"))
  const found = new Set(root === undefined ? [] : [root])
  for (const path of found) {
    const manifest = manifestAt(path)
    for (const name of [...needsOf(manifest), ...Object.keys((path === root && manifest.devDependencies) || {})]) {
      const next = manifestFor(name, path)
      if (next !== undefined && dependsOnWaitfree(manifestAt(next))) found.add(next)
    }
  }
  return [...found].slice(1).map((path) => dirname(path))
}
