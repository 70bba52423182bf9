// Keeps compiled code on disk, so that a second start loads no compiler.

import { createHash } from "node:crypto"
import { accessSync, constants, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { threadId } from "node:worker_threads"
import { memoized, nearest } from "./folders.ts"
import { loaderVersion } from "./installation.ts"

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 24)

/** Code is run from it, so it has to be the user's own. Gives nothing if no such folder can be had. */
const cacheFolderIn = memoized((packages: string | undefined): string | undefined => {
  const user = process.getuid?.()
  for (const root of [
    packages && join(packages, ".cache", "waitfree"),
    join(tmpdir(), `waitfree-${user ?? "cache"}`),
  ]) {
    try {
      if (root === undefined) continue
      const folder = join(root, loaderVersion())
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      accessSync(folder, constants.W_OK)
      if (user === undefined || [root, folder].every((each) => statSync(each).uid === user)) return folder
    } catch {
      // The next place may do.
    }
  }
  return undefined
})

/** Gives what `make` gave before for this file and these inputs, or makes it and keeps it. Both are JSON. */
export const cached = <A>(file: string, inputs: ReadonlyArray<unknown>, make: () => A): A => {
  const folder = cacheFolderIn(nearest("node_modules", file))
  if (folder === undefined) return make()
  const entry = join(folder, digest(JSON.stringify([file, ...inputs])))
  try {
    return JSON.parse(readFileSync(entry, "utf8"))
  } catch {
    // It has not been made yet.
  }
  const made = make()
  try {
    const draft = `${entry}.${process.pid}.${threadId}`
    writeFileSync(draft, JSON.stringify(made))
    renameSync(draft, entry)
  } catch {
    // It will be made again next time.
  }
  return made
}
