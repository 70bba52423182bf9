import type * as Effect from "effect/Effect"
import type { Scenario } from "../dsl/scenario.ts"
import { type Recording, replayRecording } from "./deterministic/replay.ts"
import { type Run, runOf } from "./deterministic/run.ts"
import { attempt, type Failure } from "./shared/work.ts"

/**
 * Runs a trace or a counterexample on the program as it is now, once round its cycle if it has one. It fails with a
 * UsageError that names the first step that differs. The run it gives can be stepped further by hand.
 */
export const replay = (scenario: Scenario, recording: Recording): Effect.Effect<Run, Failure> =>
  attempt(() => runOf(replayRecording(scenario, recording)))
