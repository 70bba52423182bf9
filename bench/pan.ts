import { copyFileSync, mkdtempSync } from "node:fs"
import { join } from "node:path"
import { type Command, inBench, type Measurement, runOnce } from "./measure.ts"

export interface Twin {
  /** The name of a file in promela/. */
  readonly name: string
  readonly spinFlags?: ReadonlyArray<string>
  readonly gccFlags: ReadonlyArray<string>
  readonly panFlags: ReadonlyArray<string>
}

export interface Verifier {
  readonly command: Command
  /** The time to generate and compile it. */
  readonly buildSeconds: number
}

export const GCC_FLAGS: ReadonlyArray<string> = ["-O2", "-DNOBOUNDCHECK"]

/** Builds SPIN's verifier in a new folder under `parent`. */
export const buildPan = (twin: Twin, reduction: boolean, parent: string): Verifier => {
  const cwd = mkdtempSync(join(parent, "pan-"))
  const file = `${twin.name}.pml`
  copyFileSync(inBench(`promela/${file}`), join(cwd, file))
  const gccFlags = [...GCC_FLAGS, ...twin.gccFlags, ...(reduction ? [] : ["-DNOREDUCE"])]
  const generated = runOnce({ cwd, argv: ["spin", ...(twin.spinFlags ?? []), "-a", file] })
  const compiled = runOnce({ cwd, argv: ["gcc", "-w", ...gccFlags, "-o", "pan", "pan.c"] })
  return {
    command: { cwd, argv: ["./pan", "-n", ...twin.panFlags] },
    buildSeconds: generated.seconds + compiled.seconds,
  }
}

/** `pan` exits with 0, and counts no errors, even if it ran out of depth or memory. */
export const panResult = ({ output }: Measurement): { status: "verified" | "violated"; states: number } => {
  const errors = Number(/errors: (\d+)/.exec(output)?.[1])
  const states = Number(/(\S+) states, stored/.exec(output)?.[1])
  const isCutShort = /too small|out of memory/.test(output) || (errors === 0 && /not completed/.test(output))
  if (isCutShort || Number.isNaN(errors + states)) throw new Error(`pan gave no verdict:\n${output}`)
  return { status: errors === 0 ? "verified" : "violated", states }
}
