import { fileURLToPath } from "node:url"

export interface StackFrame {
  readonly file: string
  readonly line: number
  readonly column: number
}

/** A file URL, a POSIX path, a path on a Windows drive with either slash, or a UNC path. */
const FRAME = /^\s*at (?:async )?(?:.*? \()??((?:file:\/\/|\/|\\\\|[A-Za-z]:[\\/]).*?)(?:\?[^:]*)?:(\d+):(\d+)\)?$/

/** Reads one line of a V8 stack. */
export const parseFrame = (text: string): StackFrame | undefined => {
  const match = FRAME.exec(text)
  if (match === null) return undefined
  const [, place, line, column] = match
  const windows = process.platform === "win32" || /^file:\/\/(?:[^/]|\/[A-Za-z]:)/.test(place)
  return { file: place.startsWith("file:") ? fileURLToPath(place, { windows }) : place, line: +line, column: +column }
}
