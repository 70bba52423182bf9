import { host } from "../host/index.ts"
import { Misuse } from "../values/index.ts"
import { contentsOf, isMutable } from "./contents.ts"

/* Real shared memory takes no steps, so no interpreter can put another process between two accesses to it. */

const MAX_OBJECTS = 200

export const notSteps = (what: string): Misuse =>
  new Misuse(
    `it ${what}, and an access to real shared memory is no step, so no other process could ever come between two. ` +
      "Declare a Register for each cell, and write read, write, compareAndSwap, fetchAndAdd and swap for Atomics.load, " +
      "store, compareExchange, add and exchange",
  )

const isShared = (value: object): boolean =>
  Object.prototype.toString.call(ArrayBuffer.isView(value) ? value.buffer : value) === "[object SharedArrayBuffer]"

const cleared = new WeakSet<object>()

/** Refuses a variable from outside a process, if it leads to a SharedArrayBuffer. */
export const assertNoRealMemory = (name: string, value: unknown): void => {
  if (!isMutable(value) || cleared.has(value)) return
  const reached = new Set([value])
  for (const object of reached) {
    if (host.isProxy(object)) continue
    if (isShared(object)) throw notSteps(`uses the SharedArrayBuffer in ${name}`)
    if (reached.size < MAX_OBJECTS && !ArrayBuffer.isView(object))
      for (const part of contentsOf(object)) if (isMutable(part)) reached.add(part)
  }
  cleared.add(value)
}
