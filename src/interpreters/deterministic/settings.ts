import { didYouMean, UsageError, wholeNumber } from "../../base/index.ts"
import type { Instance } from "../../dsl/index.ts"
import type { SamplingOptions } from "../shared/index.ts"
import type { Strategy } from "./adversary.ts"
import { parseSchedule } from "./move.ts"
import { dryRun } from "./sample.ts"
import { type SchedulerName, schedulers } from "./schedulers/index.ts"

export interface DeterministicOptions extends SamplingOptions {
  /** The default is `mixed`, or `partially-synchronous` if the scenario has an `eventually` property. */
  readonly scheduler?: SchedulerName
  /**
   * The first moves, as process numbers or in the notation of `waitfree replay --schedule`. The scheduler, which is
   * then `round-robin` by default, makes the rest, and by default there is one run.
   */
  readonly schedule?: ReadonlyArray<number> | string
  /** A run stops after this many steps. The default is 10,000; 1,000 for calls without end; and 500,000 with an `eventually`. */
  readonly maxSteps?: number
}

export interface RunSettings extends Strategy {
  readonly maxSteps: number
  /** How much to sample, unless `runs` says. */
  readonly effort: { readonly runs: number; readonly steps: number }
}

const [RUNS, MOST_RUNS, STEPS] = [1000, 100_000, 1_000_000]

/** The rarest races need many runs, but a short program has few interleavings to try. */
const runsFor = (length: number): number =>
  Math.max(RUNS, Math.min(MOST_RUNS, 8 * length ** 3, Math.floor((2 * STEPS) / length)))

/** The horizon of faults in a run that does not end. It leaves the rest of the run for settling. */
const ENDLESS_FRACTION = 0.1

export const settingsFor = (instance: Instance, options: DeterministicOptions): RunSettings => {
  const { schedule } = options
  const timed = instance.claims.some((claim) => claim.kind === "eventually")
  const name = options.scheduler ?? (timed ? "partially-synchronous" : schedule === undefined ? "mixed" : "round-robin")
  if (!Object.hasOwn(schedulers, name)) {
    const names = Object.keys(schedulers)
    throw new UsageError({
      message: `no scheduler is named ${name}.${didYouMean(name, names)} There are: ${names.join(", ")}`,
    })
  }
  const lasso = schedule === undefined ? undefined : parseSchedule(String(schedule))
  const maxSteps = wholeNumber(
    "maxSteps",
    options.maxSteps ?? (timed ? 500_000 : instance.workload?.isEndless ? 1000 : 10_000),
    1,
  )
  const length = dryRun(instance, Math.min(5000, Math.ceil(maxSteps * ENDLESS_FRACTION))).time
  const effort = { runs: lasso !== undefined ? 1 : name === "mixed" ? runsFor(length) : RUNS, steps: STEPS }
  return { scheduler: schedulers[name], script: lasso && [...lasso.prefix, ...lasso.cycle], length, maxSteps, effort }
}
