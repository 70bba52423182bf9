import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { host, Misuse } from "../../../base/index.ts"
import { contentsOf, isMutable } from "./contents.ts"

/* Real shared memory takes no steps, so no interpreter can put another process between two accesses to it. */

const MAX_OBJECTS = 200

export const notSteps = (what: string): Misuse =>
  new Misuse(
    `it ${what}, and an access to real shared memory is no step, so no other process could ever come between two. ` +
      "Declare a Register for each cell, and write read, write, compareAndSwap, fetchAndAdd and swap for Atomics.load, " +
      "store, compareExchange, add and exchange",
  )

const tagOf = (value: unknown): string => Object.prototype.toString.call(value)

const isShared = (value: object): boolean => {
  const hasBuffer = ArrayBuffer.isView(value) || tagOf(value) === "[object WebAssembly.Memory]"
  return tagOf(hasBuffer ? Reflect.get(value, "buffer") : value) === "[object SharedArrayBuffer]"
}

/** A class may hold one in a static field, and `Effect.succeed` may hand one out. */
const mayHold = (value: unknown): value is object =>
  isMutable(value) || Effect.isEffect(value) || (typeof value === "function" && !Schema.isSchema(value))

const cleared = new WeakSet<object>()

/** Refuses a variable from outside a process, if it leads to a SharedArrayBuffer. */
export const assertNoRealMemory = (name: string, value: unknown): void => {
  if (!mayHold(value) || cleared.has(value)) return
  const reached = new Set([value])
  for (const object of reached) {
    if (host.isProxy(object)) continue
    if (isShared(object)) throw notSteps(`uses the SharedArrayBuffer in ${name}`)
    if (reached.size < MAX_OBJECTS && !ArrayBuffer.isView(object))
      for (const part of contentsOf(object)) if (mayHold(part)) reached.add(part)
  }
  cleared.add(value)
}
