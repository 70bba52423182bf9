import { MAX_PROCESSES, type Scenario } from "../../dsl/index.ts"
import { wholeNumber } from "../../errors/index.ts"
import { classics } from "./classics.ts"
import { consensus } from "./consensus.ts"
import { counters } from "./counters.ts"
import { detectors } from "./detectors.ts"
import type { Definition } from "./entry.ts"
import { locks } from "./locks.ts"
import { managers } from "./managers.ts"
import { oneShot } from "./one-shot.ts"
import { randomized } from "./randomized.ts"
import { registers } from "./registers.ts"
import { snapshots } from "./snapshots.ts"

/** A function from n to a scenario, like the default export of a scenario file. */
export interface CatalogueEntry {
  (n?: number): Scenario
  readonly summary: string
  readonly defaultN: number
}

const definitions = {
  ...oneShot,
  ...snapshots,
  ...counters,
  ...registers,
  ...consensus,
  ...managers,
  ...detectors,
  ...classics,
  ...locks,
  ...randomized,
}

const entryOf = (
  name: string,
  { summary, n: defaultN = 2, min = 1, max = MAX_PROCESSES, make }: Definition,
): CatalogueEntry =>
  Object.assign((n = defaultN) => make({ name, source: import.meta.url }, wholeNumber(`n for ${name}`, n, min, max)), {
    summary,
    defaultN,
  })

/** The scenarios that `waitfree list` shows, by name. A name with a colon is a flawed twin. */
export const catalogue: Readonly<Record<string, CatalogueEntry>> = Object.fromEntries(
  Object.entries<Definition>(definitions).map(([name, definition]) => [name, entryOf(name, definition)]),
)
