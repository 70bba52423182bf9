import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Fiber from "effect/Fiber"

/*
 * Two small Effects for the path that every step takes. They mean just what `Effect.withFiber` and `Effect.succeed`
 * do, but under `yield*` a step that is answered at once never goes back to the fiber's run loop.
 */

type Run<A> = (fiber: Fiber.Fiber<unknown, unknown>) => Effect.Effect<A>

/** It is its own finished iterator. */
class Answer {
  declare readonly done: true
  declare readonly value: unknown

  constructor(value: unknown) {
    this.done = true
    this.value = value
  }

  next(): this {
    return this
  }

  [Symbol.iterator](): this {
    return this
  }
}

class OnFiber {
  declare readonly run: Run<unknown>

  constructor(run: Run<unknown>) {
    this.run = run
  }

  on(fiber: Fiber.Fiber<unknown, unknown>): Effect.Effect<unknown> {
    const next = this.run(fiber)
    return next instanceof OnFiber ? next.run(fiber) : next
  }

  [Symbol.iterator](): unknown {
    const fiber = Fiber.getCurrent()
    return (fiber === undefined ? Effect.withFiber(this.run) : this.on(fiber))[Symbol.iterator]()
  }
}

const makeEffect = <Self>(
  prototype: Self,
  evaluate: (self: Self, fiber: Fiber.Fiber<unknown, unknown>) => Effect.Effect<unknown>,
): void =>
  Object.setPrototypeOf(
    prototype,
    Effectable.Prototype<Self & Effect.Effect<unknown>>({
      label: "waitfree",
      evaluate(fiber) {
        return evaluate(this, fiber) as never
      },
    }),
  )

makeEffect(Answer.prototype, ({ value }) => Effect.succeed(value))
makeEffect(OnFiber.prototype, (self, fiber) => self.on(fiber))

export const answered = <A>(value: A): Effect.Effect<A> => new Answer(value) as unknown as Effect.Effect<A>

export const onFiber = <A>(run: Run<A>): Effect.Effect<A> => new OnFiber(run) as unknown as Effect.Effect<A>

/** Looks a service up on a fiber, and remembers the answer for as long as the context stays the same. */
export const finder = <I, S>(service: Context.Key<I, S>): ((fiber: Fiber.Fiber<unknown, unknown>) => S) => {
  let context: Context.Context<never> | undefined
  let found: S
  return (fiber) => {
    if (fiber.context !== context) {
      found = Context.getUnsafe(fiber.context, service)
      context = fiber.context
    }
    return found
  }
}
