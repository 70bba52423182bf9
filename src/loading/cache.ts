import { createHash } from "node:crypto"
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { threadId } from "node:worker_threads"
import { rewriterVersion } from "./installation.ts"

export const digest = (...parts: ReadonlyArray<string>): string =>
  createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 24)

const nearestPackages = (directory: string): string | undefined => {
  const packages = join(directory, "node_modules")
  if (existsSync(packages)) return packages
  return dirname(directory) === directory ? undefined : nearestPackages(dirname(directory))
}

/** Code is run from it, so it has to be the user's own. Gives nothing if no such folder can be had. */
export const cacheFolder = (near: string, name: string): string | undefined => {
  const [packages, user] = [nearestPackages(dirname(near)), process.getuid?.()]
  for (const root of [
    packages && join(packages, ".cache", "waitfree"),
    join(tmpdir(), `waitfree-${user ?? "cache"}`),
  ]) {
    try {
      if (root === undefined) continue
      const folder = join(root, `${name}-${rewriterVersion()}`)
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      accessSync(folder, constants.W_OK)
      if (user === undefined || [root, folder].every((each) => statSync(each).uid === user)) return folder
    } catch {
      // The next place may do.
    }
  }
  return undefined
}

/** Gives what `make` gave before for this key, or makes it and keeps it. */
export const cached = (folder: string | undefined, key: string, make: () => string): string => {
  if (folder === undefined) return make()
  const file = join(folder, digest(key))
  if (existsSync(file)) return readFileSync(file, "utf8")
  const text = make()
  try {
    const draft = `${file}.${process.pid}.${threadId}`
    writeFileSync(draft, text)
    renameSync(draft, file)
  } catch {
    // It will be made again next time.
  }
  return text
}
