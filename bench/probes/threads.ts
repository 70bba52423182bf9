import assert from "node:assert/strict"
import * as Effect from "effect/Effect"
import { check, Threads } from "waitfree"
import { increments } from "../models/increments.ts"
import { printSeconds, size } from "./probe.ts"

const layer = Threads.layer({ jitter: false, runs: 1, watchdog: 300 })
const { status, stats, throughput } = await Effect.runPromise(Effect.provide(check(increments(1, size)), layer))
assert.deepEqual([status, stats.transitions], ["passed", size])
assert(throughput)
// The whole loop counts as one operation.
printSeconds(1 / throughput[0].operationsPerSecond)
