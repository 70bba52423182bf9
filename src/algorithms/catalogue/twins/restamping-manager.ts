import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { ContentionManager, type Model, read, self, timestamp, write } from "../../../dsl/index.ts"
import { type Close, implement } from "../../implement.ts"
import { awaitTurn, resign, T } from "../../timestamp-manager.ts"

const attempt = Effect.gen(function* () {
  const i = yield* self
  yield* read(T.at(i))
  yield* write(T.at(i), yield* timestamp)
  yield* awaitTurn
})

/** The timestamp manager, but with a new stamp at every `try`, whatever it held. A process can lose its place for ever. */
export const restampingManager: Layer.Layer<ContentionManager, never, Model> = implement(
  ContentionManager,
  (close: Close<Model>) => ({ try: close(attempt), resign: close(resign) }),
)
