import assert from "node:assert/strict"
import * as Effect from "effect/Effect"
import * as Scheduler from "effect/Scheduler"
import { incrementLoop } from "./increment-loop.ts"
import { size, timed } from "./probe.ts"

let count = 0
/** For each fiber, what takes its next step and resumes it. */
const suspended: Array<() => void> = []

const start = (process: number) => {
  const read = () =>
    Effect.callback<number>((resume) => {
      suspended[process] = () => resume(Effect.succeed(count))
    })
  const write = (value: number) =>
    Effect.callback<void>((resume) => {
      suspended[process] = () => {
        count = value
        resume(Effect.void)
      }
    })
  const incrementer = incrementLoop(size / 2, read, write)
  return Effect.runFork(Effect.provideService(incrementer, Scheduler.PreventSchedulerYield, true))
}

const fibers = [start(0), start(1)]
await timed(() => {
  for (let step = 0; step < size; step++) suspended[step % 2]()
})
assert(fibers.every((fiber) => fiber.pollUnsafe()?._tag === "Success"))
