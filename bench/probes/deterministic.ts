import assert from "node:assert/strict"
import * as Effect from "effect/Effect"
import { check, Deterministic } from "waitfree"
import { increments } from "../models/increments.ts"
import { size, timed } from "./probe.ts"

const layer = Deterministic.layer({ scheduler: "round-robin", runs: 1, maxSteps: size })
const { status, stats } = await timed(() => Effect.runPromise(Effect.provide(check(increments(2, size)), layer)))
assert.deepEqual([status, stats.transitions], ["passed", size])
