import assert from "node:assert/strict"
import { probe, probeSeconds, waitfree } from "../commands.ts"
import { measure, median, runOnce } from "../measure.ts"
import { count, megabytes, paragraph, seconds, type Target, table } from "../print.ts"

const SIZES = [10, 15]

export const traces = (): Array<Target> => {
  const [startUp, ...costs] = measure(
    [1, ...SIZES].map((n) => waitfree("traces", "last-zero", "-n", `${n}`, "--count")),
  )
  const counts = costs.map(({ output }) => Number(output))
  const counted = costs.map((cost, i) => (cost.seconds - startUp.seconds) / counts[i])
  const streamed = probeSeconds(SIZES.map((n) => probe("traces", n))).map((time, i) => time / counts[i])
  paragraph(
    `The time of --count at n=1, ${seconds(startUp.seconds)}, is left out of the time per trace. What remains at n=10 ` +
      "is largely the JIT's warm-up, so the traces Stream, which also builds each trace, is timed in a warm process.",
  )
  table(
    costs.map((cost, i) => ({
      Model: `last-zero -n ${SIZES[i]}`,
      Traces: count(counts[i]),
      Time: seconds(cost.seconds),
      Memory: megabytes(cost.bytes),
      "Per trace": `${count(1e6 * counted[i])} µs`,
      "Per trace, warm Stream": `${count(1e6 * streamed[i])} µs`,
    })),
  )
  return [
    ["the time per trace at n=15 over that at n=10", counted[1] / counted[0], "at most", 3],
    ["the same for the warm Stream", streamed[1] / streamed[0], "at most", 3],
  ]
}

/** Four shards of about two million traces, one after another. The slowest of four single runs would mostly show noise. */
export const shards = (): Array<Target> =>
  [
    ["readers", "-n", "21"],
    ["last-zero", "-n", "19"],
  ].map((args) => {
    const parts = [1, 2, 3, 4].map((index) => ["--shard", `${index}/4`])
    const commands = [[], ...parts].map((shard) => waitfree("traces", ...args, "--count", ...shard))
    const rounds = [1, 2, 3].map(() => commands.map(runOnce))
    const [whole, ...costs] = rounds[0].map((cost, i) => ({
      ...cost,
      seconds: median(rounds.map((round) => round[i].seconds)),
    }))
    assert.equal(
      costs.reduce((sum, { output }) => sum + Number(output), 0),
      Number(whole.output),
    )
    table(
      [whole, ...costs].map((cost, i) => ({
        [args.join(" ")]: i === 0 ? "whole" : `shard ${i}`,
        Traces: count(Number(cost.output)),
        Time: seconds(cost.seconds),
      })),
    )
    return [
      `the slowest shard of ${args[0]} over the whole`,
      Math.max(...costs.map((cost) => cost.seconds)) / whole.seconds,
      "at most",
      0.4,
    ]
  })
