// In a state, the name of a count is the number of its point. So renaming the counts of a state embeds them afresh.

import { copy, type Opaque, type Sort, TermName } from "../../../base/index.ts"
import { FIRST_COUNT, FIRST_ITEM, named, type Renaming } from "../names.ts"
import { embedded, inOrder, keyOfPoint, moved, type Point } from "./embedding.ts"
import { afterShrinking, type CountAssumptions, type Need } from "./families.ts"

/** What the names need of the arithmetic that they belong to. */
interface Arithmetic extends Sort {
  readonly assumed: CountAssumptions
  fail(need: Need): never
}

/** The sets of names that have been embedded, by their members in ascending order. */
interface Embeddings {
  readonly larger: Map<number, Embeddings>
  renamed?: ReadonlyArray<number>
}

export class CountNames {
  private readonly arithmetic: Arithmetic
  private readonly points: Array<Point> = []
  private readonly byKey = new Map<string, number>()
  private readonly embeddings: Embeddings = { larger: new Map() }

  constructor(arithmetic: Arithmetic) {
    this.arithmetic = arithmetic
  }

  pointOf(name: number): Point {
    return this.points[name - FIRST_COUNT]
  }

  nameOf(point: Point): number {
    const key = keyOfPoint(point)
    let name = this.byKey.get(key)
    if (name === undefined) {
      name = FIRST_COUNT + this.points.length
      if (name === FIRST_ITEM) this.arithmetic.fail({ of: "no counts", why: "they lie in too many places" })
      this.points.push(point)
      this.byKey.set(key, name)
    }
    return name
  }

  /** An order that no embedding changes. */
  compare(one: number, other: number): number {
    return inOrder(this.pointOf(one), this.pointOf(other))
  }

  /** A copy in which each term has a name of its own, and no offset. */
  settled<A>(value: A): A {
    return copy(value, (opaque): Opaque => {
      if (opaque.kind !== "count") return opaque
      const root = named(this.nameOf(moved(this.pointOf(opaque.rank), opaque.tie)), this.arithmetic)
      return new TermName({ root, offset: 0, sign: 1 })
    })
  }

  embed(names: ReadonlyArray<number>): Array<Point> {
    const points = names.map((name) => this.pointOf(name))
    return embedded(points, this.arithmetic.assumed.families, (family) => this.arithmetic.fail(afterShrinking(family)))
  }

  /** Sets what each of the first `count` of `names` becomes. They are distinct, and ascending. */
  renumber(names: Int32Array, count: number, to: Renaming): void {
    let at = this.embeddings
    for (let i = 0; i < count; i++) {
      let next = at.larger.get(names[i])
      if (next === undefined) {
        next = { larger: new Map() }
        at.larger.set(names[i], next)
      }
      at = next
    }
    at.renamed ??= this.embed([...names.subarray(0, count)]).map((point) => this.nameOf(point))
    for (let i = 0; i < count; i++) to[names[i]] = at.renamed[i]
  }
}
