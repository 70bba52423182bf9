// The results that can still be reached from each state of a complete graph.

import type * as Schema from "effect/Schema"
import { showJson, toJson } from "../../../base/index.ts"
import type { Work } from "../../shared/index.ts"
import { newState } from "../product/index.ts"
import { Components, everyEdge } from "../progress/index.ts"
import { type Graph, resultIds, resultsOf, type Search } from "../search/index.ts"
import { namedValuesOf } from "./named-values.ts"

export type Valency = ReadonlyArray<Schema.Json>

/** Each state's valency, in order of the values. States with the same one share its array. */
export function* valenciesOf(search: Search, graph: Graph): Work<Array<Valency>> {
  const { machine, store } = search
  const { compare } = new Intl.Collator("en", { numeric: true })
  const known = new Map<string, Valency>()
  const unionOf = (parts: ReadonlySet<Valency>): Valency => {
    const values = new Map([...parts].flat().map((value) => [JSON.stringify(value), value]))
    const sorted = [...values.values()].sort((a, b) => compare(showJson(a), showJson(b)))
    const key = [...values.keys()].sort().join()
    return known.get(key) ?? (known.set(key, sorted).get(key) as Valency)
  }
  if (machine.slots.results.names.some((names) => names.length > 0))
    return (yield* namedValuesOf(search, graph)).map((values) => unionOf(new Set([values])))
  const singles = new Map<number, Valency>()
  const singleOf = (id: number): Valency => {
    if (!singles.has(id)) {
      const [result] = resultsOf(machine, [id])
      singles.set(id, unionOf(new Set([result === undefined ? [] : [toJson(result)]])))
    }
    return singles.get(id) as Valency
  }

  const valencies = new Array<Valency>(store.size)
  const state = newState()
  // The states of a component reach the same values, and each component comes after those that it leads to.
  yield* new Components(graph).split(undefined, everyEdge(machine), (open, from, to) => {
    const parts = new Set<Valency>()
    for (const index of open.subarray(from, to)) {
      store.load(index, state)
      for (const id of resultIds(machine, state)) if (id !== 0) parts.add(singleOf(id))
      for (let edge = graph.starts.items[index]; edge < graph.starts.items[index + 1]; edge++) {
        const onward = valencies[graph.targets.items[edge]]
        if (onward !== undefined) parts.add(onward)
      }
    }
    const valency = parts.size === 1 ? [...parts][0] : unionOf(parts)
    for (const index of open.subarray(from, to)) valencies[index] = valency
  })
  return valencies
}
