import type * as Schema from "effect/Schema"
import { copy, newReference, type Opaque, sortedJson, toJson } from "../../../base/index.ts"

const MAX_OUTCOMES = 10_000

/** Items and nodes are numbered as they come, since which they are depends on the interpreter and means nothing. */
const numbered = (results: ReadonlyArray<unknown>): ReadonlyArray<unknown> => {
  const seen: Array<Opaque> = []
  return copy(results, (opaque) => {
    if (opaque.sort === undefined || opaque.kind === "initial") return opaque
    if (!seen.includes(opaque)) seen.push(opaque)
    return newReference(opaque.sort, 1 + seen.filter(({ label }) => label === opaque.label).indexOf(opaque))
  })
}

/** The distinct final `results`, up to a limit. */
export class Outcomes {
  overflowed = false
  private readonly seen = new Map<string, ReadonlyArray<Schema.Json>>()

  add(results: ReadonlyArray<unknown>): void {
    if (this.overflowed) return
    const hasObjects = results.some((result) => typeof result === "object" && result !== null)
    const outcome = (hasObjects ? numbered(results) : results).map((result) => toJson(result))
    const key = hasObjects ? sortedJson(outcome) : JSON.stringify(outcome)
    if (this.seen.has(key)) return
    if (this.seen.size < MAX_OUTCOMES) this.seen.set(key, outcome)
    else this.overflowed = true
  }

  list(): Array<ReadonlyArray<Schema.Json>> {
    return [...this.seen].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, outcome]) => outcome)
  }
}
