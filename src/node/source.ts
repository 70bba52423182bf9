import { SourceMap } from "node:module"
import { dirname, resolve } from "node:path"
import type { Source, Step } from "../base/index.ts"
import { ownFolderOf, readSource, shownPath } from "../source/index.ts"
import { parseFrame } from "./frames.ts"

const EFFECT = /[\\/]node_modules[\\/]effect[\\/]/
const MAX_TEXT = 200

const isLanguage = (file: string): boolean => EFFECT.test(file) || ownFolderOf(file) === "dsl"

export const linesOf = (file: string): ReadonlyArray<string> => {
  try {
    return readSource(file).split(/\r?\n/)
  } catch {
    return []
  }
}

const lineOf = (file: string, line: number): string => (linesOf(file)[line - 1] ?? "").trim().slice(0, MAX_TEXT)

const maps = new Map<string, SourceMap | undefined>()

const mapOf = (file: string): SourceMap | undefined => {
  try {
    return new SourceMap(JSON.parse(readSource(`${file}.map`)))
  } catch {
    return undefined
  }
}

/** Code that was built beforehand is shown as it was written. Stacks come mapped for what the loader compiles. */
const original = (file: string, line: number, column: number): readonly [file: string, line: number] => {
  if (!maps.has(file)) maps.set(file, EFFECT.test(file) ? undefined : mapOf(file))
  const entry = maps.get(file)?.findEntry(line - 1, column - 1)
  return entry && "originalSource" in entry
    ? [resolve(dirname(file), entry.originalSource), entry.originalLine + 1]
    : [file, line]
}

const described = new Map<string, Step["source"]>()

const describe = (text: string, isSkipped: (file: string) => boolean): Step["source"] => {
  const frame = parseFrame(text)
  if (frame === undefined) return undefined
  const [file, line] = original(frame.file, frame.line, frame.column)
  if (isSkipped(file)) return undefined
  return { file: shownPath(file), line, text: lineOf(file, line) }
}

/** The frames of a stack whose files are not skipped, innermost first. */
function* framesOf(site: Error, isSkipped: (file: string) => boolean): Generator<Source, undefined> {
  for (const frame of (site.stack ?? "").split("\n").slice(1)) {
    // From here on, the frames are those that wait for the module to load.
    if (/^\s*at async /.test(frame)) return
    const key = `${isSkipped.name} ${frame}`
    if (!described.has(key)) described.set(key, describe(frame, isSkipped))
    const source = described.get(key)
    if (source !== undefined) yield source
  }
}

export const sourceOf = (site: Error, isSkipped = isLanguage): Step["source"] => framesOf(site, isSkipped).next().value

const isMachinery = (file: string): boolean => EFFECT.test(file) || (ownFolderOf(file) ?? "algorithms") !== "algorithms"

export const sourcesOf = (site: Error): Array<Source> => [...framesOf(site, isMachinery)]
