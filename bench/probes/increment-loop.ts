import * as Effect from "effect/Effect"

/** The loop that the interpreters and their baselines all run. It takes `steps` steps, half of them reads. */
export const incrementLoop = <R>(
  steps: number,
  read: () => Effect.Effect<number, never, R>,
  write: (value: number) => Effect.Effect<unknown, never, R>,
): Effect.Effect<void, never, R> =>
  Effect.gen(function* () {
    for (let taken = 0; taken < steps; taken += 2) yield* write((yield* read()) + 1)
  })
