import { watcherNow } from "../../kernel/index.ts"
import { areSame, type Contents, contentsOf, isMutable } from "../../tasks/index.ts"
import { isObject, visibilityOf } from "./anatomy.ts"
import { markConstant } from "./constants.ts"

const MAX_OBJECTS = 2000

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

/** A variable that outlives the runs, as it was when a process first came to it. */
export interface OuterVariable {
  readonly use: Use
  readonly get: () => unknown
  readonly value: unknown
  readonly contents: ReadonlyMap<object, Contents>
  /** Made in the function that first came to it. */
  readonly site: Error
}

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
export const valueFrom = (get: () => unknown): unknown => {
  try {
    return get()
  } catch {
    return undefined
  }
}

/** The contents of every object that can be reached from a value, or from an earlier such record of it. */
export const deepContentsOf = (value: unknown, earlier?: ReadonlyMap<object, Contents>): Map<object, Contents> => {
  const all = new Map<object, Contents>()
  for (const pending = [value]; pending.length > 0 && all.size < MAX_OBJECTS; ) {
    const object = pending.pop()
    if (!isMutable(object) || all.has(object) || visibilityOf(object) !== "data") continue
    const contents = earlier === undefined ? contentsOf(object) : earlier.get(object)
    if (contents === undefined) continue
    all.set(object, contents)
    for (const inner of contents) if (isObject(inner)) pending.push(inner)
  }
  return all
}

/** The variables that were declared before the runs of a check, and that its processes have used. */
export class OuterVariables {
  /** By the id of a variable that is assigned, and by the object in one that is not. */
  private readonly variables = new Map<unknown, OuterVariable>()
  private readonly described = new Set<string>()

  /** A function at the top of a module always has the same variables round it, so once is enough. */
  usedByProcess(description: string, isOfModule: boolean, getters: ReadonlyArray<() => unknown>): void {
    if (isOfModule && this.described.has(description)) return
    if (isOfModule) this.described.add(description)
    usesIn(description).forEach((use, i) => {
      const value = valueFrom(getters[i])
      markConstant(value)
      const key = use.writer === "none" ? value : use.id
      if (this.variables.has(key) || (use.writer === "none" && !isMutable(value))) return
      const site = new Error()
      Error.captureStackTrace?.(site, watcherNow()?.outer)
      this.variables.set(key, { use, get: getters[i], value, contents: deepContentsOf(value), site })
    })
  }

  /** Whether any of them can be assigned, or holds something else than it did. */
  mayHaveChanged(): boolean {
    return [...this.variables.values()].some(
      ({ use, contents }) =>
        use.writer !== "none" || [...contents].some(([object, before]) => !areSame(contentsOf(object), before)),
    )
  }

  find(use: Use, get: () => unknown): OuterVariable | undefined {
    return this.variables.get(use.id) ?? this.variables.get(valueFrom(get))
  }
}
