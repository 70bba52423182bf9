import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Interpreter } from "../check.ts"
import { attempt, Budget, perform } from "../shared/work.ts"
import { type SymbolicOptions, verify } from "./verify.ts"

/** Decides properties over every execution. Only this interpreter says `verified`. */
export const Symbolic = {
  layer: (options: SymbolicOptions = {}): Layer.Layer<Interpreter> =>
    Layer.succeed(Interpreter, {
      check: (scenario, asked) =>
        Effect.flatMap(
          attempt(() => new Budget(asked, options.maxMemory)),
          (budget) => perform(verify(scenario, asked.properties, options, budget), budget),
        ),
    }),
} as const
