// The variables that were declared before the runs of a check, and that its processes have used. Folds take them to be
// constant, so the audit asks whether they were.

import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { attemptToGet, type Getters, type Use, usesIn, watcherNow } from "../../../dsl/index.ts"
import { areSame, assertNoRealMemory, type Contents, contentsOf, isMutable } from "../../shared/index.ts"
import { isAtom, isObject, StandIn, visibilityOf } from "./anatomy.ts"
import { constantId, markConstant } from "./constants.ts"

const MAX_OBJECTS = 2000
/** A `this` may be new in each run, so only a function's first few are recorded. */
const MAX_RECEIVERS = 8

/** A variable that outlives the runs, as it was when a process first came to it. */
export interface OuterVariable {
  readonly use: Use
  readonly get: () => unknown
  readonly value: unknown
  readonly contents: ReadonlyMap<object, Contents>
  /** Made in the function that first came to it. */
  readonly site: Error
}

/** A variable that is declared in a run is reported by its cell. */
export const valueFrom = (get: () => unknown): unknown => {
  const got = attemptToGet(get)
  return got instanceof StandIn ? got.parts()[0] : got
}

/** A class with static fields can change as any object can. */
const hasContents = (value: unknown): value is object =>
  typeof value === "function"
    ? Object.keys(value).length > 0 && !Effect.isEffect(value) && !Schema.isSchema(value)
    : isMutable(value) && visibilityOf(value) === "data"

const isHidden = (value: unknown): boolean => isMutable(value) && !isAtom(value) && visibilityOf(value) === "hidden"

/** The contents of every object that can be reached from a value, or from an earlier such record of it. */
export const deepContentsOf = (value: unknown, earlier?: ReadonlyMap<object, Contents>): Map<object, Contents> => {
  const all = new Map<object, Contents>()
  for (const pending = [value]; pending.length > 0 && all.size < MAX_OBJECTS; ) {
    const object = pending.pop()
    if (!hasContents(object) || all.has(object)) continue
    const contents = earlier === undefined ? contentsOf(object) : earlier.get(object)
    if (contents === undefined) continue
    all.set(object, contents)
    for (const inner of contents) if (isObject(inner)) pending.push(inner)
  }
  return all
}

/**
 * What a variable is known by: its id if it is assigned, and otherwise its value. A private field is known by its object,
 * which is the first of the function's variables, and has no key unless that is a constant.
 */
const identityOf = (use: Use, value: unknown, [receiver]: Getters): unknown => {
  if (!use.name.startsWith("#")) return use.writer === "none" ? value : use.id
  const owner = valueFrom(receiver)
  const id = isObject(owner) ? constantId(owner) : undefined
  return id === undefined ? undefined : `${id}${use.name}`
}

export class OuterVariables {
  private readonly variables = new Map<unknown, OuterVariable>()
  private readonly described = new Set<string>()
  private readonly receivers = new Map<string, number>()
  /** Whether an object may have changed in a way that its record does not show. */
  private hasUnrecorded = false

  /** A function at the top of a module always has the same variables round it, so once is enough. */
  usedByProcess(description: string, isOfModule: boolean, getters: Getters): void {
    if (isOfModule && this.described.has(description)) return
    if (isOfModule) this.described.add(description)
    usesIn(description).forEach((use, i) => {
      const value = valueFrom(getters[i])
      assertNoRealMemory(use.name, value)
      if (use.name === "this") this.hasUnrecorded = true
      else if (!use.name.startsWith("#")) markConstant(value)
      const key = identityOf(use, value, getters)
      if (
        key === undefined ||
        this.variables.has(key) ||
        (use.writer === "none" && !isMutable(value) && !hasContents(value))
      )
        return
      if (use.name === "this") {
        const count = this.receivers.get(use.id) ?? 0
        if (count === MAX_RECEIVERS) return
        this.receivers.set(use.id, count + 1)
      }
      const [site, contents] = [new Error(), deepContentsOf(value)]
      Error.captureStackTrace?.(site, watcherNow()?.outer)
      this.hasUnrecorded ||=
        contents.size >= MAX_OBJECTS || [[value], ...contents.values()].some((all) => all.some(isHidden))
      this.variables.set(key, { use, get: getters[i], value, contents, site })
    })
  }

  /** Whether any of them can be assigned, cannot be seen, or holds something else than it did. */
  mayHaveChanged(): boolean {
    return (
      this.hasUnrecorded ||
      [...this.variables.values()].some(
        ({ use, contents }) =>
          use.writer !== "none" || [...contents].some(([object, before]) => !areSame(contentsOf(object), before)),
      )
    )
  }

  /** Takes note of a change now, in case it is undone later. */
  look(): void {
    this.hasUnrecorded = this.mayHaveChanged()
  }

  /** The record of variable number `index` of a function, if a process has used it. */
  find(use: Use, getters: Getters, index: number): OuterVariable | undefined {
    const value = valueFrom(getters[index])
    return (
      this.variables.get(identityOf(use, value, getters)) ?? this.variables.get(use.id) ?? this.variables.get(value)
    )
  }
}
