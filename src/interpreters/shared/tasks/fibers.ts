import * as Context from "effect/Context"
import type * as Exit from "effect/Exit"
import * as Scheduler from "effect/Scheduler"
import { currentTask } from "./task.ts"

/*
 * A task is one fiber. A step on any other, or while another waits for its turn, is refused by the task itself. That
 * leaves a fiber that was started at once and waits on something else. Only Effect's Supervisor shows that one, and it
 * is experimental, so it is named and not imported, and nothing else rests on it.
 */

const ignore = (): void => {}

/** Layers are built on short-lived fibers, so a second fiber is a fault only if it is still there at a step. */
const counter: Record<PropertyKey, unknown> = {
  onStart: () => {
    if (currentTask()?.fiber !== undefined) currentTask().otherFibers++
  },
  onEnd: (fiber: unknown, exit?: Exit.Exit<unknown, unknown>) => {
    const interrupted = exit?._tag === "Failure" && exit.cause.reasons.some((reason) => reason._tag === "Interrupt")
    const task = currentTask()
    if (task !== undefined && fiber !== task.fiber && !interrupted) task.otherFibers--
  },
  onBlock: ignore,
  onUnblock: ignore,
}

/** Any hook that a later Effect adds does nothing. */
Object.setPrototypeOf(counter, new Proxy({}, { get: (_, key) => (/^on[A-Z]/.test(String(key)) ? ignore : undefined) }))

const Supervisor = Context.Reference<unknown>("effect/Supervisor", { defaultValue: () => undefined })

const scheduler: Scheduler.Scheduler = {
  executionMode: "sync",
  shouldYield: () => false,
  makeDispatcher: () => ({
    scheduleTask: (resume) => {
      const task = currentTask()
      if (task !== undefined) task.deferred = [...(task.deferred ?? []), resume]
    },
    flush: ignore,
  }),
}

/** Makes a task's fiber run synchronously, and shows up any other. */
export const oneFiber: Context.Context<never> = Context.empty().pipe(
  Context.add(Scheduler.Scheduler, scheduler),
  Context.add(Scheduler.PreventSchedulerYield, true),
  Context.add(Supervisor, counter),
)
