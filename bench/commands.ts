import type { Report } from "waitfree"
import { type Command, inBench, type Measurement, median, sample } from "./measure.ts"

export const node = (...args: ReadonlyArray<string>): Command => ({ argv: [process.execPath, ...args] })

export const waitfree = (...args: ReadonlyArray<string>): Command => node(inBench("../dist/cli.js"), ...args)

/** A check that has to end as `verified` or `passed`. */
export const check = (...args: ReadonlyArray<string>): Command => waitfree("check", ...args, "--json")

export const reportOf = ({ output }: Measurement): Report => JSON.parse(output)

/** The arguments of `check` that select a scenario in models/. */
export const model = (name: string, size: number): Array<string> => [inBench(`models/${name}.ts`), "-n", `${size}`]

/** A script in probes/. It times its own work, so that start-up is left out, and prints the seconds. */
export const probe = (name: string, size: number): Command =>
  node("--import", "tsx", inBench(`probes/${name}.ts`), `${size}`)

export const probeSeconds = (probes: ReadonlyArray<Command>): Array<number> =>
  sample(probes).map((runs) => median(runs.map(({ output }) => Number(output))))
