import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { UsageError } from "./base/index.ts"
import { Interpreter } from "./interpreters/shared/index.ts"

export * from "./core.ts"

const message = "the threads interpreter needs Node; the symbolic and deterministic ones run anywhere"

export const Threads = {
  layer: (): Layer.Layer<Interpreter> =>
    Layer.succeed(Interpreter, { check: () => Effect.fail(new UsageError({ message })) }),
} as const
