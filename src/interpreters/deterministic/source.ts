import { readFileSync } from "node:fs"
import { relative, sep } from "node:path"
import { fileURLToPath } from "node:url"
import type { Step } from "../../dsl/step.ts"

const DSL = fileURLToPath(new URL("../../dsl/", import.meta.url))
const EFFECT = `${sep}node_modules${sep}effect${sep}`
const MAX_TEXT = 200

const lineOf = (file: string, line: number): string => {
  try {
    return (readFileSync(file, "utf8").split("\n")[line - 1] ?? "").trim().slice(0, MAX_TEXT)
  } catch {
    return ""
  }
}

/** The innermost frame of a stack that is the user's code or an algorithm's. */
export const sourceOf = (site: Error): Step["source"] => {
  for (const frame of (site.stack ?? "").split("\n").slice(1)) {
    const match = /^\s*at (?:.*? \()?((?:file:\/\/|\/|[A-Za-z]:\\).*?)(?:\?[^:]*)?:(\d+):\d+\)?$/.exec(frame)
    if (match === null) continue
    const file = match[1].startsWith("file:") ? fileURLToPath(match[1]) : match[1]
    if (file.startsWith(DSL) || file.includes(EFFECT)) continue
    return { file: relative(process.cwd(), file).split(sep).join("/"), line: +match[2], text: lineOf(file, +match[2]) }
  }
  return undefined
}
