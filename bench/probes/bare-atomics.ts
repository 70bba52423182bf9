import assert from "node:assert/strict"
import * as Effect from "effect/Effect"
import * as Scheduler from "effect/Scheduler"
import { incrementLoop } from "./increment-loop.ts"
import { size, timed } from "./probe.ts"

const words = new Int32Array(new SharedArrayBuffer(4))

const incrementer = incrementLoop(
  size,
  () => Effect.sync(() => Atomics.load(words, 0)),
  (value) => Effect.sync(() => Atomics.store(words, 0, value)),
)

await timed(() => Effect.runSync(Effect.provideService(incrementer, Scheduler.PreventSchedulerYield, true)))
assert.equal(words[0], size / 2)
