/* Reads what a rewritten function reports of the variables that it uses from outside. */

/** How a function uses a variable from outside it, as the rewriter has described it. */
export interface Use {
  /** The same for all functions of one file that use the variable. */
  readonly id: string
  readonly name: string
  readonly line: number
  /** Who assigns it: this function, only others, or none. */
  readonly writer: "here" | "elsewhere" | "none"
  /** The fields that it goes on to; `*` stands for any. */
  readonly fields: ReadonlyArray<string>
}

export type Getters = ReadonlyArray<() => unknown>

const parsed = new Map<string, ReadonlyArray<Use>>()

export const usesIn = (description: string): ReadonlyArray<Use> => {
  let uses = parsed.get(description)
  if (uses === undefined) {
    const [file, ...words] = description.split(" ")
    uses = words.map((word) => {
      const [name, line, writer, ...fields] = word.split(":")
      return { id: `${file} ${name} ${line}`, name, line: Number(line), writer: writer as Use["writer"], fields }
    })
    parsed.set(description, uses)
  }
  return uses
}

/** A variable whose declaration has not been reached yet has no value. */
export const attemptToGet = (get: () => unknown): unknown => {
  try {
    return get()
  } catch {
    return undefined
  }
}
