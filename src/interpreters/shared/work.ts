import { totalmem } from "node:os"
import { getHeapStatistics } from "node:v8"
import * as Effect from "effect/Effect"
import { type ProgramError, UsageError, wholeNumber } from "../../dsl/errors.ts"
import { watched } from "./watchdog.ts"

/** A long computation that yields often, so that it can be watched, stopped and interrupted. */
export type Work<A> = Generator<void, A, void>

/** What a check is doing, with whatever it counts in that phase. */
export interface Progress {
  readonly phase: string
  readonly counts: Readonly<Record<string, number>>
}

export interface Limits {
  /** Seconds after which the check ends with what it knows. */
  readonly timeout?: number
  /** Aborting it does the same. */
  readonly signal?: AbortSignal
  /** Called about ten times a second. */
  readonly onProgress?: (progress: Progress) => void
}

const MEGABYTE = 2 ** 20
const SLICE_MS = 100
/**
 * Slices are watched for code that hangs only while a check is young, which is when such code shows itself. Later, a
 * long stride or a suspended process could be taken for a hang, and would lose much work.
 */
const WATCHED_SECONDS = 5
const PATIENCE_SECONDS = 10

const defaultMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2

/** The time and memory that one check may use. Work looks at `exhausted` after it yields, and winds up. */
export class Budget {
  /** Why the work has to stop. */
  exhausted: string | undefined
  progress: Progress = { phase: "starting", counts: {} }
  private readonly limits: Limits
  private readonly startedAt = performance.now()
  private readonly memory: number

  constructor(limits: Limits = {}, megabytes?: number) {
    const { timeout = Number.POSITIVE_INFINITY } = limits
    if (!(timeout > 0))
      throw new UsageError({ message: `timeout must be a positive number of seconds; got ${timeout}` })
    this.limits = limits
    this.memory = megabytes === undefined ? defaultMemory() : wholeNumber("maxMemory", megabytes, 1) * MEGABYTE
    if (limits.signal?.aborted) this.exhausted = "interrupted"
  }

  /** How long the check has taken so far. */
  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000
  }

  /** Whether `bytes` more would fit. If not, the budget is exhausted. */
  affords(bytes: number): boolean {
    if (process.memoryUsage.rss() + bytes <= this.memory) return true
    this.exhausted ??= `the memory budget of ${Math.round(this.memory / MEGABYTE)} MB ran out`
    return false
  }

  review(): void {
    if (this.limits.signal?.aborted) this.exhausted ??= "interrupted"
    if (this.seconds > (this.limits.timeout ?? Number.POSITIVE_INFINITY))
      this.exhausted ??= `the time limit of ${this.limits.timeout} s ran out`
    const heap = getHeapStatistics()
    if (heap.used_heap_size > 0.7 * heap.heap_size_limit) {
      this.exhausted ??= "the JavaScript heap is nearly full (raise it with node --max-old-space-size)"
    }
    this.affords(0)
    this.limits.onProgress?.(this.progress)
  }
}

export type Failure = ProgramError | UsageError

export const isFailure = (error: unknown): error is Failure => {
  const tag = (error as Partial<Failure> | null | undefined)?._tag
  return tag === "ProgramError" || tag === "UsageError"
}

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

export const nextTick: Effect.Effect<void> = Effect.callback((resume) => void setImmediate(() => resume(Effect.void)))

/** Runs `work` in slices, letting signals and interruption through between them. */
export const perform = <A>(work: Work<A>, budget: Budget): Effect.Effect<A, Failure> => {
  const slice = (): IteratorResult<void, A> => {
    const end = performance.now() + SLICE_MS
    let state = work.next()
    while (!state.done && performance.now() < end) state = work.next()
    return state
  }
  return Effect.flatMap(
    attempt(() => (budget.seconds < WATCHED_SECONDS ? watched(PATIENCE_SECONDS, slice) : slice())),
    (state) =>
      state.done
        ? Effect.succeed(state.value)
        : Effect.flatMap(nextTick, () => {
            budget.review()
            return perform(work, budget)
          }),
  )
}

/** Runs `work` to its end at once. */
export const finish = <A>(work: Work<A>): A => {
  let state = work.next()
  while (!state.done) state = work.next()
  return state.value
}
