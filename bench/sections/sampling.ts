import { check } from "../commands.ts"
import { type Command, inBench, runOnce } from "../measure.ts"
import { seconds, type Target, table } from "../print.ts"

const SEEDS = 20
const MAX_SECONDS = 10

/** Each entry that breaks a safety property, with its size and that property. */
const TWINS = [
  ["splitter:late-claim", 2, "at-most-one-stop"],
  ["commit-adopt:no-adoption", 2, "agreement"],
  ["snapshot:eager", 2, "linearizable"],
  ["adaptive-snapshot:by-position", 2, "linearizable"],
  ["timestamps:sum-only", 2, "unique"],
  ["weak-counter:announce-first", 2, "increasing"],
  ["anonymous-snapshot:stale", 2, "linearizable"],
  ["majority-register", 2, "linearizable"],
  ["majority-register:reordered", 2, "regular"],
  ["counter-consensus:short-lead", 3, "agreement"],
  ["counter-consensus:no-reread", 3, "agreement"],
  ["bakery:no-choosing", 2, "mutual-exclusion"],
  ["swap-consensus", 3, "agreement"],
  ["treiber-stack:reuse", 2, "linearizable"],
  ["herlihy-wing-queue:one-sweep", 2, "linearizable"],
  ["harris-list:no-mark", 2, "linearizable"],
  ["chase-lev-deque:bottom-first", 2, "linearizable"],
  ["snark-deque:printed", 2, "linearizable"],
  ["snark-deque:double-pop", 3, "linearizable"],
  ["programs/chase-lev.ts", 3, "linearizable"],
] as const

/** The variables are for the one program. */
const commandFor = ([name, n, property]: (typeof TWINS)[number], seed: number): Command => {
  const target = name.endsWith(".ts") ? inBench(name) : name
  const { argv } = check(target, "-n", `${n}`, "--property", property, "--with", "deterministic", "--seed", `${seed}`)
  return { argv: ["env", "V=bug", "K=5", ...argv], exits: [0, 1] }
}

/** How often the deterministic interpreter finds each fault, with its default options. */
export const sampling = (): Array<Target> => {
  const results = TWINS.map((twin) => {
    const runs = Array.from({ length: SEEDS }, (_, seed) => runOnce(commandFor(twin, seed + 1)))
    const found = runs.filter((run) => JSON.parse(run.output).status === "violated" && run.seconds <= MAX_SECONDS)
    return { name: twin[0], found: found.length, longest: Math.max(...found.map((run) => run.seconds)) }
  })
  table(
    results.map(({ name, found, longest }) => ({
      Twin: name,
      Found: `${found} of ${SEEDS}`,
      Longest: seconds(longest),
    })),
  )
  return [
    [
      `the fewest seeds that find a fault within ${MAX_SECONDS} s`,
      Math.min(...results.map(({ found }) => found)),
      "at least",
      18,
    ],
  ]
}
