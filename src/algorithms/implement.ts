import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"

/** Gives an Effect the services that were there when its Layer was built. */
export type Close<R> = <A>(effect: Effect.Effect<A, never, R>) => Effect.Effect<A>

/** A Layer that implements `service` with algorithms that need `R`, after running `start`. */
export const implement = <I, S, R>(
  service: Context.Key<I, S>,
  methods: (close: Close<R>) => NoInfer<S>,
  start: Effect.Effect<unknown, never, NoInfer<R>> = Effect.void,
): Layer.Layer<I, never, R> =>
  Layer.effect(
    service,
    Effect.andThen(
      start,
      Effect.map(Effect.context<R>(), (context) => methods((effect) => Effect.setContext(effect, context))),
    ),
  )
