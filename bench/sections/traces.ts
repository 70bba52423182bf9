import { probe, probeSeconds, waitfree } from "../commands.ts"
import { measure } from "../measure.ts"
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
