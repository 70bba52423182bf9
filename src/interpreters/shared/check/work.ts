import * as Effect from "effect/Effect"
import * as References from "effect/References"
import { type Failure, host, isFailure } from "../../../base/index.ts"
import { RunningCheck, running } from "../../../dsl/index.ts"
import { surrounded } from "../tasks/index.ts"
import type { Budget } from "./budget.ts"

/** A long computation that yields often, so that it can be watched, stopped and interrupted. */
export type Work<A> = Generator<void, A, void>

const SLICE_MS = 100

/** Puts what was thrown into the error channel, if it is one of ours. Anything else is a defect. */
export const failWith = (error: unknown): Effect.Effect<never, Failure> =>
  isFailure(error) ? Effect.fail(error) : Effect.die(error)

export const attempt = <A>(run: () => A): Effect.Effect<A, Failure> =>
  Effect.suspend(() => {
    try {
      return Effect.succeed(run())
    } catch (error) {
      return failWith(error)
    }
  })

/** Lets the event loop turn. A message does that in a browser too, and under a test's fake timers. */
export const nextTick: Effect.Effect<void> = Effect.callback((resume) => {
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => {
    port1.close()
    resume(Effect.void)
  }
  port2.postMessage(null)
})

/** Runs synchronous code that runs tasks: as a part of `check`, quietly, and at the caller's log level. */
export const supervised = <A>(run: () => A, check: RunningCheck = new RunningCheck()): Effect.Effect<A, Failure> =>
  Effect.withFiber((fiber) =>
    attempt(() => {
      const outer = running.check
      running.check = check
      check.logLevel = fiber.getRef(References.MinimumLogLevel)
      try {
        return surrounded(run)
      } finally {
        running.check = outer
      }
    }),
  )

/**
 * Runs work in slices, letting signals and interruption through between them. It starts afresh if a task turns out to
 * have changed a constant that others could see.
 */
export const perform = <A>(start: () => Work<A>, budget: Budget): Effect.Effect<A, Failure> => {
  const check = new RunningCheck()
  check.deadline = budget.deadline
  let work: Work<A> | undefined
  const slice = (): IteratorResult<void, A> | undefined => {
    const [end, repairs] = [host.now() + SLICE_MS, check.lateIsolations]
    try {
      work ??= start()
      let state = work.next()
      while (!state.done && host.now() < end) state = work.next()
      if (check.lateIsolations === repairs) return state
    } catch (error) {
      if (check.lateIsolations === repairs) throw error
    }
    work = undefined
    return undefined
  }
  const proceed: Effect.Effect<A, Failure> = Effect.flatMap(supervised(slice, check), (state) =>
    state?.done
      ? Effect.succeed(state.value)
      : Effect.flatMap(nextTick, () => {
          budget.review()
          return proceed
        }),
  )
  return proceed
}

/** Runs `work` to its end at once. */
export const finish = <A>(work: Work<A>): A => {
  let state = work.next()
  while (!state.done) state = work.next()
  return state.value
}
