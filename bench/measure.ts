import { spawnSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

export interface Cost {
  readonly seconds: number
  /** Peak resident memory. */
  readonly bytes: number
}

export interface Measurement extends Cost {
  readonly output: string
}

export interface Command {
  readonly argv: ReadonlyArray<string>
  /** The default is the package's root. */
  readonly cwd?: string
  /** The exit codes that are not failures. The default is 0 alone. */
  readonly exits?: ReadonlyArray<number>
}

export const GNU_TIME = "/usr/bin/time"

/** A command is repeated up to this often, but not once it has used this much time. */
const MAX_RUNS = 5
const ENOUGH_SECONDS = 6

export const METHOD =
  `Each command is a whole process, run ${MAX_RUNS} times or until it has used ${ENOUGH_SECONDS} s, in turns with those ` +
  "it is compared with. Times and peak resident memory are medians."

export const inBench = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export const withTempFolder = <A>(use: (folder: string) => A): A => {
  const folder = mkdtempSync(join(tmpdir(), "waitfree-bench-"))
  try {
    return use(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

/** The first line of what a tool says of itself, or `undefined` if it is not installed. */
export const versionOf = (tool: string, flag: string): string | undefined => {
  const { status, stdout } = spawnSync(tool, [flag], { encoding: "utf8" })
  return status === 0 ? stdout.split("\n")[0] : undefined
}

export const median = (values: ReadonlyArray<number>): number => {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export const runOnce = ({ argv, cwd = inBench(".."), exits = [0] }: Command): Measurement =>
  withTempFolder((folder) => {
    const file = join(folder, "kilobytes")
    const start = performance.now()
    const { status, stdout, stderr, error } = spawnSync(GNU_TIME, ["-q", "-f", "%M", "-o", file, ...argv], {
      cwd,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    })
    const seconds = (performance.now() - start) / 1000
    if (status === null || !exits.includes(status))
      throw new Error(`${argv.join(" ")} ended with ${error?.message ?? `code ${status}`}\n${stderr}${stdout}`)
    return { seconds, bytes: 1024 * Number(readFileSync(file, "utf8")), output: stdout }
  })

/** Every run of each command. They take turns, so that a change in the machine's load falls on them all. */
export const sample = (commands: ReadonlyArray<Command>): Array<Array<Measurement>> => {
  const samples = commands.map((): Array<Measurement> => [])
  for (let run = 0; run < MAX_RUNS; run++) {
    samples.forEach((runs, i) => {
      if (runs.reduce((sum, { seconds }) => sum + seconds, 0) < ENOUGH_SECONDS) runs.push(runOnce(commands[i]))
    })
  }
  return samples
}

/** The median cost of each command, with the output of its first run. */
export const measure = (commands: ReadonlyArray<Command>): Array<Measurement> =>
  sample(commands).map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    bytes: median(runs.map(({ bytes }) => bytes)),
    output: runs[0].output,
  }))
