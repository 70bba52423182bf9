import * as Effect from "effect/Effect"
import { Memory } from "./memory.ts"

/** Starts a task beside this process. It goes on after the process returns, and crashes with it. */
export const background = <R>(task: Effect.Effect<unknown, never, R>): Effect.Effect<void, never, R | Memory> =>
  Memory.use((memory) => Effect.asVoid(memory.spawn(Effect.asVoid(task))))
