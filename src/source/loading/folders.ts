// Finds and names files.

import { existsSync, statSync } from "node:fs"
import { dirname, join, relative, sep } from "node:path"

export const memoized = <K, A>(find: (key: K) => A): ((key: K) => A) => {
  const known = new Map<K, A>()
  return (key) => {
    if (!known.has(key)) known.set(key, find(key))
    return known.get(key) as A
  }
}

export const slashed = (path: string): string => path.replaceAll(sep, "/")

/** The text of a regular expression that matches a path. */
export const patternOf = (path: string): string => slashed(path).replace(/[^\w/]/g, "\\$&")

/** A file's path as reports give it. */
export const shownPath = (file: string): string => slashed(relative(process.cwd(), file))

export const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The path of `name` in the folder of `file`, or else in the nearest one above that has it. */
export const nearest = (name: string, file: string): string | undefined => {
  const folder = dirname(file)
  if (folder === file) return undefined
  return existsSync(join(folder, name)) ? join(folder, name) : nearest(name, folder)
}
