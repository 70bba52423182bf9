import type * as Effect from "effect/Effect"
import type * as Schema from "effect/Schema"
import { type Holds, makeCell } from "./kernel/index.ts"
import { Memory } from "./memory.ts"

/** What a process keeps between operations. Each process has its own copy, and using it takes no step. */
export interface Local<in out A> extends Holds<"Local", A> {}

export const Local = {
  make: <S extends Schema.Top>(name: string, schema: S, initial: S["Type"]): Local<S["Type"]> =>
    makeCell({ kind: "Local", family: name, name, schema, initial, writer: undefined }),
  get: <A>(local: Local<A>): Effect.Effect<A, never, Memory> => Memory.use((memory) => memory.getLocal(local)),
  set: <A>(local: Local<A>, value: NoInfer<A>): Effect.Effect<void, never, Memory> =>
    Memory.use((memory) => memory.setLocal(local, value)),
} as const
