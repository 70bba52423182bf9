import { model } from "./commands.ts"
import type { Twin } from "./pan.ts"

/** One model, in both languages. */
export interface Pair {
  readonly title: string
  /** The arguments of `waitfree check`. */
  readonly args: ReadonlyArray<string>
  readonly twin: Twin
  /** Why the state counts differ with reductions off. Without this they have to be equal. */
  readonly difference?: string
  /** A fault that both sides have to find, which shows that the twin's check can fail. */
  readonly flaw?: { readonly scenario: string; readonly spinFlag: string }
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
  BIG,
]
