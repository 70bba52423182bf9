import { check, model, waitfree } from "../commands.ts"
import { type Command, measure, runOnce } from "../measure.ts"
import { seconds, type Target, table } from "../print.ts"

const sampled = (name: string, ...flags: ReadonlyArray<string>): Command =>
  waitfree("check", ...model("plain-counter", 200_000), "--with", name, ...flags)

const WORK: Record<string, Command> = {
  "A small check": check(...model("plain-counter", 2)),
  "A deterministic run": sampled("deterministic", "--runs", "4", "--max-steps", "10000000"),
  "A run on threads": sampled("threads", "--runs", "8", "--no-jitter"),
}

export const rewriter = (): Array<Target> => {
  const [small, deterministic, threads] = Object.values(WORK).map((command) => {
    const both = [command, { ...command, argv: [...command.argv, "--no-instrument"] }]
    // This fills the caches.
    for (const each of both) runOnce(each)
    return measure(both).map((cost) => cost.seconds)
  })
  table(
    [small, deterministic, threads].map(([on, off], i) => ({
      Work: Object.keys(WORK)[i],
      Rewritten: seconds(on),
      "As it is": seconds(off),
    })),
  )
  return [
    ["the seconds that rewriting adds to a small check", small[0] - small[1], "at most", 0.15],
    ["a deterministic run, rewritten over not", deterministic[0] / deterministic[1], "at most", 1.2],
    ["a run on threads, rewritten over not", threads[0] / threads[1], "at most", 1.2],
  ]
}
