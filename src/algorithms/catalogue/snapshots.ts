import * as Schema from "effect/Schema"
import { operation, Property, Scenario, Spec } from "../../dsl/index.ts"
import { adaptiveSnapshot, makeAdaptiveSnapshot } from "../adaptive-snapshot.ts"
import { anonymousSnapshot } from "../anonymous-snapshot.ts"
import { upTo } from "../collect.ts"
import { makeSnapshot } from "../snapshot.ts"
import { type Definition, oneOf, repeatedly } from "./entry.ts"
import { makeEagerSnapshot } from "./twins/index.ts"

/** No two updates write the same value, so a stale view cannot pass for a fresh one. */
const freshValue = (process: number, call: number): number => 10 * (process + 1) + call

const singleWriter = (summary: string, make: typeof makeSnapshot): Definition => ({
  summary,
  make: (header, n) => {
    const { update, scan } = make("R", Schema.Int, 0)
    const process = (i: number) =>
      repeatedly(n <= 2 ? 3 : i < 2 ? 2 : 1, (k) =>
        oneOf({
          update: operation("update", [i, freshValue(i, k)], update(freshValue(i, k))),
          scan: operation("scan", null, scan),
        }),
      )
    return Scenario.make({
      ...header,
      processes: upTo(n).map(process),
      properties: [Property.linearizable(Spec.snapshot(n, 0)), Property.waitFree],
    })
  },
})

const COMPONENTS = 2

const anonymous = (summary: string, lead: number): Definition => ({
  summary,
  make: (header, n) => {
    const { update, scan } = anonymousSnapshot("R", Schema.Int, 0, COMPONENTS, lead)
    const process = (i: number) =>
      repeatedly(n <= 2 ? 2 : 1, (k) => {
        const index = (n <= 2 ? k : i) % COMPONENTS
        return oneOf({
          update: operation("update", [index, freshValue(i, k)], update(index, freshValue(i, k))),
          scan: operation("scan", null, scan),
        })
      })
    return Scenario.make({
      ...header,
      processes: upTo(n).map(process),
      properties: [Property.linearizable(Spec.snapshot(COMPONENTS, 0))],
    })
  },
})

export const snapshots = {
  snapshot: singleWriter("The wait-free snapshot from single-writer registers", makeSnapshot),
  "snapshot:eager": singleWriter("Flawed: borrows a view after seeing one write, not two", makeEagerSnapshot),
  "adaptive-snapshot": singleWriter("A snapshot whose cost depends on the updaters, not on n", makeAdaptiveSnapshot),
  "adaptive-snapshot:by-position": singleWriter(
    "Flawed: matches registers between collects by list position",
    (name, schema, initial) => adaptiveSnapshot(name, schema, initial, (earlier, _, position) => earlier[position]),
  ),
  "anonymous-snapshot": anonymous("A snapshot for processes without identities", 0),
  "anonymous-snapshot-strict": anonymous("The same, borrowing only from strictly later stamps", 1),
  "anonymous-snapshot:stale": anonymous("Flawed: borrows from stamps up to 2 earlier", -2),
} satisfies Record<string, Definition>
