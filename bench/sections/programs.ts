import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { node, reportOf } from "../commands.ts"
import { type Command, type Cost, inBench, measure, runOnce, withTempFolder } from "../measure.ts"
import { count, megabytes, paragraph, seconds, type Target, table } from "../print.ts"

const BASELINE = "e2c3e8c"
const ROOT = inBench("..")

const PROGRAMS = [
  { file: "ms-queue.ts", calls: 2, n: 3 },
  { file: "hw-queue.ts", calls: 2, n: 3 },
  { file: "list-set.ts", calls: 3, n: 2 },
]

const buildBaseline = (folder: string): string => {
  const root = join(folder, "baseline")
  mkdirSync(root)
  runOnce({ argv: ["git", "archive", "--output", join(folder, "baseline.tar"), BASELINE] })
  runOnce({ argv: ["tar", "-xf", join(folder, "baseline.tar")], cwd: root })
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"))
  runOnce({ argv: ["npm", "run", "build"], cwd: root })
  return root
}

/** A user's project that has the programs, and the package at `root` installed. */
const projectFor = (root: string, project: string): ((program: (typeof PROGRAMS)[number]) => Command) => {
  cpSync(inBench("programs"), project, { recursive: true })
  mkdirSync(join(project, "node_modules"))
  symlinkSync(root, join(project, "node_modules/waitfree"))
  symlinkSync(join(ROOT, "node_modules/effect"), join(project, "node_modules/effect"))
  writeFileSync(join(project, "package.json"), '{ "type": "module" }')
  return ({ file, calls, n }) => ({
    argv: ["env", `K=${calls}`, ...node(join(root, "dist/cli.js"), "check", file, "-n", `${n}`, "--json").argv],
    cwd: project,
  })
}

/** Programs as a user would write them, on this build and on an earlier commit. */
export const programs = (): Array<Target> =>
  withTempFolder((folder) => {
    const sides = [ROOT, buildBaseline(folder)].map((root, i) => projectFor(root, join(folder, `project-${i}`)))
    const costs = PROGRAMS.map((program) => measure(sides.map((commandFor) => commandFor(program))))
    paragraph(`Each verdict is verified on both. "Before" is commit ${BASELINE}, built in this run.`)
    table(
      costs.map(([now, before], i) => ({
        Program: `K=${PROGRAMS[i].calls} ${PROGRAMS[i].file} -n ${PROGRAMS[i].n}`,
        States: count(reportOf(now).stats.states),
        Time: seconds(now.seconds),
        Memory: megabytes(now.bytes),
        "States before": count(reportOf(before).stats.states),
        "Time before": seconds(before.seconds),
        "Memory before": megabytes(before.bytes),
      })),
    )
    const mean = (field: keyof Cost) =>
      costs.reduce((product, [now, before]) => (product * now[field]) / before[field], 1) ** (1 / costs.length)
    return [
      ["the geometric mean of the ratios of time", mean("seconds"), "at most", 0.25],
      ["the same, as an aim,", mean("seconds"), "at most", 0.1],
      ["the geometric mean of the ratios of memory", mean("bytes"), "at most", 0.33],
    ]
  })
