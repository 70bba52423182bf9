import { check, model, probe, probeSeconds } from "../commands.ts"
import { measure } from "../measure.ts"
import { count, megabytes, paragraph, seconds, type Target, table } from "../print.ts"

const STEPS = 10_000_000
const ROUNDS = 2000
const CALLS = 20_000
const ON_THREADS = ["--with", "threads", "--no-jitter", "--watchdog", "300"]

const rate = (): Target => {
  const [ours, bare] = probeSeconds([probe("threads", STEPS), probe("bare-atomics", STEPS)])
  paragraph(`One process reads and writes an integer, for ${count(STEPS)} steps. Start-up is left out.`)
  table([
    { Loop: "check, with Threads.layer", "Steps a second": count(STEPS / ours) },
    { Loop: "Effect.sync over Atomics", "Steps a second": count(STEPS / bare) },
  ])
  return ["the step rate on threads over the bare loop's", bare / ours, "at least", 0.5]
}

const memory = (unit: string, size: number, argsFor: (size: number) => ReadonlyArray<string>): Target => {
  const sizes = [size, 10 * size]
  const costs = measure(sizes.map((size) => check(...argsFor(size), ...ON_THREADS)))
  table(
    costs.map((cost, i) => ({
      "Snapshot, 2 processes": `${count(sizes[i])} ${unit}`,
      Time: seconds(cost.seconds),
      Memory: megabytes(cost.bytes),
    })),
  )
  return [`the growth in peak memory for ten times the ${unit}`, costs[1].bytes / costs[0].bytes, "at most", 1.2]
}

export const threads = (): Array<Target> => [
  rate(),
  memory("rounds", ROUNDS, (rounds) => ["snapshot", "--property", "linearizable", "--runs", `${rounds}`]),
  memory("calls in one round", CALLS, (calls) => [...model("long-snapshot", calls), "--runs", "1"]),
]
