import * as Effect from "effect/Effect"
import { host } from "../../../base/index.ts"
import { contentsOf } from "../../shared/index.ts"
import { isAtom, isObject, partsOf, sideTables, visibilityOf } from "./anatomy.ts"

const MAX_OBJECTS = 20_000

const ids = new WeakMap<object, number>()
let count = 0

/** A constant was made before the run began, so every run has the very same one, and it can be known by a number. */
export const constantId = (object: object): number | undefined => ids.get(object)

const innerValuesOf = (object: object): ReadonlyArray<unknown> => {
  if (host.isProxy(object) || typeof object === "function") return []
  if (object instanceof WeakMap || object instanceof WeakSet) {
    sideTables.push(object)
    return []
  }
  if (Reflect.get(object, Symbol.toStringTag) === "Module") return Object.values(object)
  // An Effect may hand out an object that it holds, as `Effect.succeed` does.
  if (Effect.isEffect(object)) return contentsOf(object)
  return visibilityOf(object) === "data" ? partsOf(object) : []
}

/** Marks a value, and all that can be reached from it. */
export const markConstant = (value: unknown): void => {
  if (!isObject(value) || ids.has(value)) return
  const pending = [value]
  for (let left = MAX_OBJECTS; left > 0 && pending.length > 0; left--) {
    const object = pending.pop() as object
    if (ids.has(object) || (!host.isProxy(object) && isAtom(object))) continue
    ids.set(object, count++)
    for (const inner of innerValuesOf(object)) if (isObject(inner)) pending.push(inner)
  }
}
