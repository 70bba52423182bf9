import { model } from "./commands.ts"
import { inBench } from "./measure.ts"
import type { Twin } from "./pan.ts"

/** One model, in both languages. */
export interface Pair {
  readonly title: string
  /** The arguments of `waitfree check`. */
  readonly args: ReadonlyArray<string>
  readonly twin: Twin
  /** Why the state counts differ with reductions off. Without this they have to be equal. */
  readonly difference?: string
  /** A fault that SPIN has to find, which shows that the twin's check can fail, and its entry in the catalogue. */
  readonly flaw?: { readonly scenario?: string; readonly spinFlag: string }
}

/** NOCOMP stores states as they are, which takes less time and more memory. Cycle detection does not allow it. */
const SAFETY = ["-DSAFETY", "-DNOFAIR", "-DNOCOMP"]

const only = (...properties: ReadonlyArray<string>): Array<string> => properties.flatMap((name) => ["--property", name])

const BIG_ROUNDS = 9

export const BIG: Pair = {
  title: `racy-counter -n ${BIG_ROUNDS}`,
  args: model("racy-counter", BIG_ROUNDS),
  twin: {
    name: "racy-counter",
    spinFlags: [`-DROUNDS=${BIG_ROUNDS}`],
    gccFlags: SAFETY,
    panFlags: ["-w24", "-m100"],
  },
}

export const PAIRS: ReadonlyArray<Pair> = [
  {
    title: "splitter -n 3",
    args: ["splitter", "-n", "3", ...only("at-most-one-stop", "not-all-left", "not-all-right")],
    twin: { name: "splitter", gccFlags: SAFETY, panFlags: ["-w10", "-m100"] },
  },
  {
    title: "filter-lock -n 4",
    args: ["filter-lock", "-n", "4"],
    twin: { name: "filter-lock", gccFlags: SAFETY, panFlags: ["-w19", "-m50000"] },
  },
  {
    title: "snapshot -n 3, linearizable",
    args: ["snapshot", "-n", "3", ...only("linearizable")],
    twin: { name: "snapshot", gccFlags: SAFETY, panFlags: ["-w21", "-m100"] },
    flaw: { scenario: "snapshot:eager", spinFlag: "-DMOVES=1" },
  },
  {
    title: "omega-manager -n 3, lock-free",
    args: ["omega-manager", "-n", "3", ...only("lock-free")],
    twin: { name: "omega-manager", gccFlags: ["-DNFAIR=2"], panFlags: ["-a", "-f", "-w20", "-m10000"] },
    difference:
      "SPIN keeps the crashes, the leaders and the never claim in its states, where waitfree decides crashes and " +
      "leaders within each strongly connected component",
    flaw: { scenario: "no-manager", spinFlag: "-DOBEYS=false" },
  },
  {
    title: "programs/ms-queue.ts -n 3",
    args: [inBench("programs/ms-queue.ts"), "-n", "3"],
    twin: { name: "ms-queue", gccFlags: SAFETY, panFlags: ["-w21", "-m200"] },
    difference: "SPIN is told the linearization points, where waitfree keeps every order that is still possible",
    flaw: { spinFlag: "-DCHECKS=false" },
  },
  BIG,
]
