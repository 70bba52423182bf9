import { readFileSync } from "node:fs"

/** JSON and source code start with an ASCII character, so UTF-16 shows itself even without a byte-order mark. */
export const encodingOf = ([first, second]: Uint8Array): string => {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le"
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8"
}

/** Source maps know no line that ends in a bare CR. */
export const readSource = (file: string): string => {
  const bytes = readFileSync(file)
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r(?!\n)/g, "\n")
}
