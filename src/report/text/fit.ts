import { eastAsianWidth } from "get-east-asian-width"

/** Letters, arrows and box drawing, each of which takes one column. */
const NARROW = /^[ -~\u00a1-\u00ac\u00ae-\u02ff\u2010-\u2027\u2190-\u2192\u21bb\u21d2\u22a5\u2500-\u257f◀✓✗Ω]*$/

let segmenter: Intl.Segmenter | undefined

/** Making a Segmenter takes a good part of a small check's time, so it waits until one is needed. */
const charactersOf = (text: string): Array<string> => {
  segmenter ??= new Intl.Segmenter()
  return Array.from(segmenter.segment(text), ({ segment }) => segment)
}

const columnsFor = (character: string): number => {
  if (/^[\p{M}\p{Default_Ignorable_Code_Point}]+$/u.test(character)) return 0
  return /\p{Emoji_Presentation}|\ufe0f/u.test(character) ? 2 : eastAsianWidth(character.codePointAt(0) as number)
}

export const widthOf = (text: string): number =>
  NARROW.test(text) ? text.length : charactersOf(text).reduce((sum, character) => sum + columnsFor(character), 0)

export const padded = (text: string, width: number): string => text + " ".repeat(Math.max(0, width - widthOf(text)))

/** The longest start of a text that fits, and at least one character. */
const startOf = (text: string, width: number): string => {
  if (NARROW.test(text.slice(0, width + 1))) return text.slice(0, Math.max(1, width))
  let [start, used] = ["", 0]
  for (const segment of charactersOf(text.slice(0, 8 * width))) {
    used += columnsFor(segment)
    if (used > width && start !== "") break
    start += segment
  }
  return start
}

export const clipped = (text: string, width: number): string =>
  widthOf(text) <= width ? text : `${startOf(text, width - 1)}…`

/** Breaks a text into lines, at spaces where it can. The first may take `width` columns, and the others `rest`. */
export const wrapped = (text: string, width: number, rest: number = width): Array<string> => {
  const lines: Array<string> = []
  for (let left = text; ; ) {
    const start = startOf(left, lines.length === 0 ? width : rest)
    if (start.length === left.length) return [...lines, left]
    const space = left.lastIndexOf(" ", start.length)
    const end = space > start.length / 3 ? space : start.length
    lines.push(left.slice(0, end).trimEnd())
    left = left.slice(end).trimStart()
    if (left === "") return lines
  }
}

/** A text after a label, whose later lines hang under it, or are indented a little if that would leave too little room. */
export const hanging = (label: string, text: string, width: number): Array<string> => {
  const room = width - widthOf(label)
  if (room < width / 4)
    return [...wrapped(label.trimEnd(), width), ...(text === "" ? [] : hanging("      ", text, width))]
  const indent = room < width / 2 ? 6 : widthOf(label)
  return wrapped(text, room, width - indent).map((line, i) => (i === 0 ? label : " ".repeat(indent)) + line)
}

/** A command that a POSIX shell still runs as one. A quoted word is never broken, since a backslash there is text. */
export const continued = (command: string, width: number): Array<string> => {
  const lines = [""]
  for (const piece of command.match(/(?:'[^']*'|\\'|[^ ,'])+,?|[ ,]/g) ?? []) {
    for (let left = piece; left !== ""; ) {
      const room = width - 1 - widthOf(lines[lines.length - 1])
      const mayBreak = widthOf(left) >= width && !left.includes("'")
      const part =
        widthOf(left) <= room || (!mayBreak && lines[lines.length - 1] === "")
          ? left
          : mayBreak && room > 1
            ? startOf(left, room)
            : ""
      lines[lines.length - 1] += part
      left = left.slice(part.length)
      if (left !== "") lines.push("")
    }
  }
  return lines.map((line, i) => (i < lines.length - 1 ? `${line}\\` : line))
}
