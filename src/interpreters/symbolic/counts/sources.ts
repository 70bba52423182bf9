// Where plain integers become counts. A source that is in no family is watched, and is asked for once it has had more
// values than a bounded one is likely to.

import { mapIntegers } from "../../../base/index.ts"
import { named } from "../names.ts"
import type { CountArithmetic } from "./arithmetic.ts"
import { PLAIN } from "./embedding.ts"

export const MANY_VALUES = 12

export class Sources {
  /** The values that each source has had, of those in no family. */
  readonly census = new Map<string, Set<number>>()
  private readonly arithmetic: CountArithmetic
  private readonly onlyWatches: boolean
  private readonly families: ReadonlyMap<string, number>

  constructor(arithmetic: CountArithmetic, onlyWatches: boolean) {
    this.arithmetic = arithmetic
    this.onlyWatches = onlyWatches
    this.families = new Map(
      arithmetic.assumed.families.flatMap(({ sources }, family) => sources.map((source) => [source, family] as const)),
    )
  }

  /** What a place keeps of a value. Each integer in it has a source of its own. */
  stored<A>(value: A, place: string): A {
    return mapIntegers(value, (integer, path) => this.admitted(integer, `${place}\n${path}`))
  }

  admitted(integer: number, source: string): unknown {
    const { arithmetic, census } = this
    if (Math.abs(integer) <= PLAIN || arithmetic.assumed.plain.has(source)) return integer
    const family = this.families.get(source)
    if (family !== undefined) {
      const point = { family, cluster: 0, position: integer }
      return (arithmetic.holder?.adopt(point) ?? named(arithmetic.names.nameOf(point), arithmetic)).face
    }
    const values = (census.get(source) ?? new Set<number>()).add(integer)
    census.set(source, values)
    if (values.size >= MANY_VALUES && !this.onlyWatches) arithmetic.fail({ of: "a count", source })
    return integer
  }
}
