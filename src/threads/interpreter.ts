import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as References from "effect/References"
import { attempt, Budget, failWith, Interpreter, perform } from "../check/index.ts"
import { assertDeterministic } from "../deterministic/index.ts"
import type { ThreadsOptions } from "./options.ts"

/** Runs each process on a worker thread of its own, over a SharedArrayBuffer, for many rounds. */
export const Threads = {
  layer: (options: ThreadsOptions = {}): Layer.Layer<Interpreter> =>
    Layer.succeed(Interpreter, {
      check: Effect.fnUntraced(function* (scenario, asked) {
        const budget = yield* attempt(() => new Budget(asked))
        yield* perform(() => budget.allowing(assertDeterministic(scenario, budget)), budget)
        const logLevel = yield* References.MinimumLogLevel
        const { Rounds } = yield* Effect.promise(() => import("./rounds.ts"))
        return yield* Effect.acquireUseRelease(
          attempt(() => new Rounds(scenario, asked.properties, { ...options, logLevel }, budget)),
          (rounds) => Effect.flatten(Effect.promise(() => rounds.run().then(Effect.succeed, failWith))),
          (rounds) => Effect.promise(() => rounds.pool.close()),
        )
      }),
    }),
} as const
