import { wholeNumber } from "../../base/index.ts"
import { fragmentOf, MAX_PROCESSES, type Scenario, type Settings } from "../../dsl/index.ts"
import { classics } from "./classics.ts"
import { consensus } from "./consensus.ts"
import { counted } from "./counted.ts"
import { counters } from "./counters.ts"
import { detectors } from "./detectors.ts"
import type { Definition } from "./entry.ts"
import { locks } from "./locks.ts"
import { managers } from "./managers.ts"
import { oneShot } from "./one-shot.ts"
import { randomized } from "./randomized.ts"
import { registers } from "./registers.ts"
import { snapshots } from "./snapshots.ts"
import { structures } from "./structures.ts"

/** A function from n to a scenario, like the default export of a scenario file. */
export interface CatalogueEntry {
  /** Entries that use `Scenario.object` read the settings `calls` and `capacity`. */
  (n?: number, settings?: Settings): Scenario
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
  ...structures,
  ...counted,
}

const entryOf = (
  name: string,
  { summary, n: defaultN = 2, min = 1, max = MAX_PROCESSES, make }: Definition,
): CatalogueEntry =>
  Object.assign(
    (n = defaultN, given?: Settings) => {
      // As the callback of `map`, an entry is given an index here.
      const settings = typeof given === "object" ? given : {}
      const source =
        Object.keys(settings).length === 0 ? import.meta.url : `${import.meta.url}#${fragmentOf(n, settings)}`
      return make({ name, source }, wholeNumber(`n for ${name}`, n, min, max), settings)
    },
    { summary, defaultN },
  )

/** The scenarios that `waitfree list` shows, by name. A name with a colon is a flawed twin. */
export const catalogue: Readonly<Record<string, CatalogueEntry>> = Object.fromEntries(
  Object.entries<Definition>(definitions).map(([name, definition]) => [name, entryOf(name, definition)]),
)
