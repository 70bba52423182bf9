// A string for values as a graph, such that two states share it only if no program can tell them apart: not by what the
// values hold, and not by which of them are one object. Objects that the base knows appear by their number.

import { host, keyOf, type Opaque } from "../../../base/index.ts"
import { isAtom, isBuiltIn, isObject, partsOf, partsSince, visibilityOf } from "./anatomy.ts"
import { constantId } from "./constants.ts"
import type { Base, Holdings } from "./holdings.ts"

/** Past this many values, a key would cost more than the fold could save. */
const MAX_VALUES = 1000
const MAX_DEPTH = 400

/** Why no key can be made from a base. */
export class Obstacle {
  /** `new`: a sealed object that the base does not know. `hidden`: one that may change unseen. `large`: too much data. */
  readonly kind: "new" | "hidden" | "large"
  readonly object: object

  constructor(kind: Obstacle["kind"], object: object) {
    this.kind = kind
    this.object = object
  }
}

export class GraphKey {
  text = ""
  readonly holes: Array<Opaque> = []
  /** Set once something could not be keyed, after which the text means nothing. */
  obstacle: Obstacle | undefined
  private readonly holdings: Holdings
  private readonly base: Base
  /** Whether the run has made a class, whose methods could hold anything. */
  private readonly hasOwnClasses: boolean
  private seen: Map<object, number> | undefined
  private left = MAX_VALUES

  constructor(holdings: Holdings, base: Base, hasOwnClasses: boolean) {
    this.holdings = holdings
    this.base = base
    this.hasOwnClasses = hasOwnClasses
  }

  add(value: unknown, depth = 0): void {
    this.left--
    if (typeof value === "number" && value !== 0) this.text += `${value},`
    else if (!isObject(value)) this.text += `${keyOf(value)},`
    else if (this.obstacle === undefined) this.addObject(value, depth)
  }

  /** Adds each object that the base knows and that has changed since. */
  addChanges(): void {
    const { snapshots, hidden } = this.base
    for (let i = 0; i < snapshots.length; i++) {
      const object = this.holdings.objects[i]
      if (hidden === undefined || visibilityOf(object) !== "hidden") this.addChange("@", i, object, snapshots[i])
    }
  }

  addChange(sign: string, number: number | undefined, object: object, before: ReadonlyArray<unknown>): void {
    const parts = partsSince(object, before)
    if (parts === before) return
    this.text += `${sign}${number}=`
    this.addParts(object, parts, 0)
  }

  private addObject(object: object, depth: number): void {
    const constant = constantId(object)
    const held = this.holdings.numberOf(object)
    const earlier = this.seen?.get(object)
    if (constant !== undefined) this.text += `#${constant},`
    else if (held !== undefined && held < this.base.snapshots.length) this.text += `@${held},`
    else if (earlier !== undefined) this.text += `^${earlier},`
    else if (!host.isProxy(object) && isAtom(object)) this.text += `${keyOf(object, this.holes)},`
    else {
      const visibility = visibilityOf(object)
      if (visibility !== "data" || (this.hasOwnClasses && !isBuiltIn(object)))
        this.obstacle = new Obstacle(visibility === "hidden" ? "hidden" : "new", object)
      else {
        this.seen ??= new Map()
        this.seen.set(object, this.seen.size)
        this.addParts(object, partsOf(object), depth)
      }
    }
  }

  private addParts(object: object, parts: ReadonlyArray<unknown>, depth: number): void {
    if (parts.length > this.left || depth > MAX_DEPTH) this.obstacle ??= new Obstacle("large", object)
    else {
      this.text += "("
      for (let i = 0; i < parts.length; i++) this.add(parts[i], depth + 1)
      this.text += ")"
    }
  }
}
