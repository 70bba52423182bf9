// Numbers the objects that were made before the run began. Every run has the very same ones.

import * as Effect from "effect/Effect"
import { host } from "../../../base/index.ts"
import { running } from "../../../dsl/index.ts"
import { contentsOf } from "../../shared/index.ts"
import { isAtom, isObject, partsOf, visibilityOf } from "./anatomy.ts"

const MAX_OBJECTS = 20_000

/** A constant was made before the run began, so every run has the very same one, and it can be known by a number. */
export const constantId = (object: object): number | undefined => running.check.constants.get(object)

const innerValuesOf = (object: object): ReadonlyArray<unknown> => {
  if (host.isProxy(object) || typeof object === "function") return []
  if (object instanceof WeakMap || object instanceof WeakSet) {
    running.check.sideTables.push(object)
    return []
  }
  if (Reflect.get(object, Symbol.toStringTag) === "Module") return Object.values(object)
  // An Effect may hand out an object that it holds, as `Effect.succeed` does.
  if (Effect.isEffect(object)) return contentsOf(object)
  return visibilityOf(object) === "data" ? partsOf(object) : []
}

/** Marks a value, and all that can be reached from it. */
export const markConstant = (value: unknown): void => {
  const { check } = running
  if (!isObject(value) || check.constants.has(value)) return
  const pending = [value]
  for (let left = MAX_OBJECTS; left > 0 && pending.length > 0; left--) {
    const object = pending.pop() as object
    if (check.constants.has(object) || (!host.isProxy(object) && isAtom(object))) continue
    check.constants.set(object, check.constantCount++)
    for (const inner of innerValuesOf(object)) if (isObject(inner)) pending.push(inner)
  }
}
