import { readFileSync } from "node:fs"
import { SourceMap } from "node:module"
import { dirname, relative, resolve, sep } from "node:path"
import { fileURLToPath } from "node:url"
import type { Step } from "../formats/index.ts"
import { sourceMapOf } from "./import-module.ts"
import { pathInPackage } from "./installation.ts"

const LANGUAGE = [pathInPackage("src/dsl/"), pathInPackage("src/kernel/")]
const EFFECT = `${sep}node_modules${sep}effect${sep}`
const MAX_TEXT = 200

const lineOf = (file: string, line: number): string => {
  try {
    return (readFileSync(file, "utf8").split("\n")[line - 1] ?? "").trim().slice(0, MAX_TEXT)
  } catch {
    return ""
  }
}

const maps = new Map<string, SourceMap | undefined>()

const mapOf = (file: string): SourceMap | undefined => {
  try {
    return new SourceMap(JSON.parse(sourceMapOf(file)))
  } catch {
    return undefined
  }
}

/** Compiled code is shown as it was written. */
const original = (file: string, line: number, column: number): readonly [file: string, line: number] => {
  if (!maps.has(file)) maps.set(file, file.includes(EFFECT) ? undefined : mapOf(file))
  const entry = maps.get(file)?.findEntry(line - 1, column - 1)
  return entry && "originalSource" in entry
    ? [resolve(dirname(file), entry.originalSource), entry.originalLine + 1]
    : [file, line]
}

const described = new Map<string, Step["source"]>()

const describe = (frame: string, skipped: ReadonlyArray<string>): Step["source"] => {
  const match = /^\s*at (?:async )?(?:[^(/]*? \()?((?:file:\/\/|\/|[A-Za-z]:\\).*?)(?:\?[^:]*)?:(\d+):(\d+)\)?$/.exec(
    frame,
  )
  if (match === null) return undefined
  const path = match[1].startsWith("file:") ? fileURLToPath(match[1]) : match[1]
  const [file, line] = original(path, +match[2], +match[3])
  if (skipped.some((directory) => file.includes(directory))) return undefined
  return { file: relative(process.cwd(), file).split(sep).join("/"), line, text: lineOf(file, line) }
}

/** The innermost frame of a stack that is in none of the `skipped` directories. */
export const sourceOf = (site: Error, skipped: ReadonlyArray<string> = [...LANGUAGE, EFFECT]): Step["source"] => {
  for (const frame of (site.stack ?? "").split("\n").slice(1)) {
    const key = `${skipped} ${frame}`
    if (!described.has(key)) described.set(key, describe(frame, skipped))
    if (described.get(key) !== undefined) return described.get(key)
  }
  return undefined
}
