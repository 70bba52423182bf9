import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { located } from "./kernel/index.ts"
import type { Register } from "./register.ts"

export class ReadModifyWrite extends Context.Service<
  ReadModifyWrite,
  {
    readonly compareAndSwap: <A>(register: Register<A>, expected: A, next: A) => Effect.Effect<A>
    readonly fetchAndAdd: (register: Register<number>, delta: number) => Effect.Effect<number>
  }
>()("waitfree/ReadModifyWrite") {}

/** Stores `next` if the register equals `expected` by structure. Gives the value it found. */
export const compareAndSwap = <A>(
  register: Register<A>,
  expected: NoInfer<A>,
  next: NoInfer<A>,
): Effect.Effect<A, never, ReadModifyWrite> =>
  located(ReadModifyWrite.use((memory) => memory.compareAndSwap(register, expected, next)))

/** Adds `delta` to the register. Gives the value it found. */
export const fetchAndAdd = (register: Register<number>, delta: number): Effect.Effect<number, never, ReadModifyWrite> =>
  located(ReadModifyWrite.use((memory) => memory.fetchAndAdd(register, delta)))
