// What can be got at from a value, by code that may look into all of it.

import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import { type Count, isCount, isCountedStamp } from "../../../base/index.ts"
import { isCarrier } from "../../../dsl/index.ts"
import { isAtom, isEffectFunction, isObject, partsOf, visibilityOf } from "../position/index.ts"

export interface Reach {
  readonly count?: Count
  /** Whether it has an object that cannot be looked into, an Effect or a Layer, and a function that is not rewritten. */
  readonly hasHidden: boolean
  readonly hasEffect: boolean
  readonly hasUnseenCode: boolean
}

export const isCallback = (value: unknown): value is (...given: ReadonlyArray<unknown>) => unknown =>
  typeof value === "function" && !Effect.isEffect(value) && !Schema.isSchema(value)

const rewritten = new WeakMap<object, boolean>()

/** A class is rewritten if its own code is, or it has none, and so is all that it extends. */
export const isRewritten = (code: object): boolean => {
  let known = rewritten.get(code)
  if (known === undefined) {
    const [text, parent] = [Function.prototype.toString.call(code), Object.getPrototypeOf(code)]
    known = text.startsWith("class")
      ? (text.includes("$waitfree") || !text.includes("(")) && (parent === Function.prototype || isRewritten(parent))
      : text.includes("$waitfree") || isEffectFunction(text)
    rewritten.set(code, known)
  }
  return known
}

export const isUnseenCode = (value: unknown): boolean => isCallback(value) && !isCarrier(value) && !isRewritten(value)

/** Whether counts could come out of it later. */
export const isToBeRun = (value: unknown): boolean =>
  Layer.isLayer(value) ||
  (Effect.isEffect(value) && !Exit.isExit(value) && !Context.isKey(value) && !(value instanceof Error))

/** It stops at the first count. */
export const reachOf = (value: unknown): Reach => {
  const found = { hasHidden: false, hasEffect: false, hasUnseenCode: false }
  const reached = new Set([value])
  for (const object of reached) {
    if (!isObject(object)) continue
    if (isCount(object)) return { ...found, count: object }
    if (isCountedStamp(object)) return { ...found, count: object.parts.find(isCount) }
    if (isCallback(object)) found.hasUnseenCode ||= isUnseenCode(object)
    else if (isToBeRun(object)) found.hasEffect = true
    else if (typeof object === "function" || isAtom(object)) continue
    else if (visibilityOf(object) === "hidden") found.hasHidden = true
    else if (visibilityOf(object) === "data") for (const part of partsOf(object)) reached.add(part)
  }
  return found
}

export const countIn = (value: unknown): Count | undefined => (isObject(value) ? reachOf(value).count : undefined)
