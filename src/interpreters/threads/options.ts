import type { LogLevel } from "effect/LogLevel"
import type { View } from "../../dsl/index.ts"
import type { SamplingOptions } from "../shared/index.ts"

export interface ThreadsOptions extends SamplingOptions {
  /** Seeded pauses before steps, which make rare interleavings common. Turn them off to measure speed. */
  readonly jitter?: boolean
  /**
   * Crashes one process in each round by terminating its worker at a random moment. A function picks the victim from
   * memory as it is then, or gives `undefined` to be asked again. The scenario has to allow a crash.
   */
  readonly kill?: boolean | ((view: View) => number | undefined)
  /** Seconds after which a round is taken to hang. The default is 10. */
  readonly watchdog?: number
  /** Megabytes of shared storage for values other than small integers and booleans. The default is 256. */
  readonly maxStorage?: number
}

export interface RoundsOptions extends ThreadsOptions {
  readonly logLevel: LogLevel
}
