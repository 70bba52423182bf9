import * as Effect from "effect/Effect"
import { Misuse } from "../base/index.ts"
import { located, Runtime } from "./kernel/index.ts"

const passing = Runtime.use((runtime) => runtime.assert(undefined))

/** If `condition` is false, the process stops, and the execution violates the property `assertions`. It takes no step. */
export const assert = (condition: boolean, message = "assertion failed"): Effect.Effect<void> => {
  if (typeof condition === "function" || Effect.isEffect(condition))
    throw new Misuse("the condition of assert must be true or false: is a yield* missing?")
  return condition ? passing : located(Runtime.use((runtime) => runtime.assert(String(message))))
}
