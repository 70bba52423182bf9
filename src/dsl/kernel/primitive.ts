import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import type * as Fiber from "effect/Fiber"

/*
 * Two small Effects for the path that every step takes. They mean just what `Effect.withFiber` and `Effect.succeed`
 * do, but a step that is answered at once takes one turn of the fiber's run loop instead of three. Nothing may happen
 * before the run loop evaluates them: an eager generator is iterated when it is built, and may never be run.
 */

type AnyFiber = Fiber.Fiber<unknown, unknown>
type Run<A> = (fiber: AnyFiber) => Effect.Effect<A>

class Answer {
  declare readonly value: unknown

  constructor(value: unknown) {
    this.value = value
  }
}

/** Yields an Effect, and returns its value. It is its own result, which saves an object at each step. */
class Once {
  declare value: unknown
  declare done: boolean | undefined

  constructor(effect: unknown) {
    this.value = effect
    this.done = undefined
  }

  next(value: unknown): this {
    if (this.done !== undefined) this.value = value
    this.done = this.done !== undefined
    return this
  }
}

class OnFiber {
  declare readonly run: Run<unknown>

  constructor(run: Run<unknown>) {
    this.run = run
  }

  [Symbol.iterator](): Once {
    return new Once(this)
  }
}

/** Effect keeps `succeedWith` on its fibers for primitives built by its other versions, but does not publish its type. */
const succeedOn = (
  fiber: AnyFiber & { succeedWith?(value: unknown): never },
  value: unknown,
): Effect.Effect<unknown> => (fiber.succeedWith === undefined ? Effect.succeed(value) : fiber.succeedWith(value))

Object.setPrototypeOf(
  Answer.prototype,
  Effectable.Prototype<Answer & Effect.Effect<unknown>>({
    label: "waitfree/Answer",
    evaluate() {
      return Effect.succeed(this.value)
    },
  }),
)

Object.setPrototypeOf(
  OnFiber.prototype,
  Effectable.Prototype<OnFiber & Effect.Effect<unknown>>({
    label: "waitfree/OnFiber",
    evaluate(fiber) {
      const first = this.run(fiber)
      const next = first instanceof OnFiber ? first.run(fiber) : first
      return next instanceof Answer ? succeedOn(fiber, next.value) : next
    },
  }),
)

export const answered = <A>(value: A): Effect.Effect<A> => new Answer(value) as unknown as Effect.Effect<A>

export const onFiber = <A>(run: Run<A>): Effect.Effect<A> => new OnFiber(run) as unknown as Effect.Effect<A>

/** Looks a service up on a fiber, and remembers the answer for as long as the context stays the same. */
export const finder = <I, S>(service: Context.Key<I, S>): ((fiber: AnyFiber) => S) => {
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
