import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs"
import { dirname, resolve } from "node:path"
import { messageOf, UsageError } from "../base/index.ts"

const refusal = (path: string, why: string): UsageError => new UsageError({ message: `cannot write ${path}: ${why}` })

/** Fails now, and not after a long search, if `path` cannot be written or would replace source code. */
export const assertWritable = (path: string): void => {
  if (/\.[cm]?[jt]sx?$/.test(path)) throw refusal(path, "that is the name of a source file")
  if (path === "" || statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw refusal(path, "it is a directory")
  try {
    accessSync(existsSync(path) ? path : dirname(resolve(path)), constants.W_OK)
  } catch {
    throw refusal(path, "its directory does not exist, or is not writable")
  }
}

/** A reader sees the old file or the new one, never a part. */
export const writeAtomically = (path: string, text: string): void => {
  const isSpecial = existsSync(path) && !statSync(path).isFile()
  const target = existsSync(path) && !isSpecial ? realpathSync(path) : path
  const draft = isSpecial ? path : `${target}.${process.pid}.tmp`
  try {
    const old = isSpecial ? undefined : statSync(target, { throwIfNoEntry: false })
    writeFileSync(draft, text, { flush: !isSpecial, mode: old?.mode })
    // The umask has taken its share of the mode.
    if (old !== undefined) chmodSync(draft, old.mode)
    if (!isSpecial) renameSync(draft, target)
  } catch (cause) {
    if (!isSpecial) rmSync(draft, { force: true })
    throw refusal(path, messageOf(cause))
  }
}
