import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { wholeNumber } from "../base/index.ts"
import { Atomicity, ContentionManager, Local, Memory, type Model, ReadModifyWrite, Snapshots } from "../dsl/index.ts"

const stepsLeft = Local.make("managed.stepsLeft", Schema.Int, 0)

/**
 * Puts any obstruction-free operation under the contention manager, with no change to its code: `try` comes before
 * its first shared-memory step and again after `every` of them, and `resign` comes after its last.
 */
export const managed = <A, E, R>(
  operation: Effect.Effect<A, E, R>,
  options?: { readonly every?: number },
): Effect.Effect<A, E, R | Memory | ContentionManager> => {
  const every = wholeNumber("the number of steps between tries", options?.every ?? 8, 1)
  const count = Effect.gen(function* () {
    const left = yield* Local.get(stepsLeft)
    if (left === 0) yield* ContentionManager.try
    yield* Local.set(stepsLeft, (left === 0 ? every : left) - 1)
  })

  return Effect.flatMap(Effect.context<R | Memory | ContentionManager>(), (outer) => {
    const beforeStep = Effect.setContext(count, outer)
    const counting = <I, S extends object>(service: Context.Key<I, S>, steps: ReadonlyArray<keyof S>) => {
      const inner = Context.getOrUndefined(outer, service)
      if (inner === undefined) return Context.empty()
      const counted = steps.map((step) => {
        const method = inner[step] as (...parameters: ReadonlyArray<unknown>) => Effect.Effect<unknown>
        // The accesses inside `atomically` are no steps of their own.
        const uncounted = (given: unknown) =>
          step === "atomically"
            ? Effect.provideContext(
                given as Effect.Effect<unknown>,
                Context.pick(Memory, ReadModifyWrite, Snapshots, Atomicity)(outer as Context.Context<Model>),
              )
            : given
        return [
          step,
          (...parameters: ReadonlyArray<unknown>) => Effect.andThen(beforeStep, method(...parameters.map(uncounted))),
        ]
      })
      return Context.make(service, { ...inner, ...Object.fromEntries(counted) })
    }
    const services = Context.mergeAll(
      counting(Memory, ["read", "write"]),
      counting(ReadModifyWrite, ["compareAndSwap", "fetchAndAdd"]),
      counting(Snapshots, ["update", "snapshot"]),
      counting(Atomicity, ["swap", "compareAndSet", "modify", "atomically"]),
    )
    const leave = Effect.andThen(Local.set(stepsLeft, 0), ContentionManager.resign)
    return Effect.ensuring(Effect.provideContext(operation, services), leave)
  })
}
