// What stands for an integer while the symbolic interpreter takes it as a count: a sum of names, with small offsets. A
// count is never 0, so that it is true just when the number is. Whatever else would look at it ends that search.

import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import type { Ordering } from "effect/Ordering"
import { Opaque, opaqueOf, type Sort } from "./opaque.ts"

const Terms: unique symbol = Symbol.for("waitfree/Terms")

export type Integer = number | Count

/** The sort of the counts of one search. It alone knows where they lie. */
export interface Arithmetic extends Sort {
  add(left: unknown, right: unknown, sign: 1 | -1): Integer
  equal(left: unknown, right: unknown): boolean
  compare(left: unknown, right: unknown): Ordering
  /** Something is done to a count that is not followed. `what` completes a sentence about a line of the source. */
  escape(count: Count, what: string): never
}

/** The name that a term starts from. A task that holds it may move it by `shift`, and its terms keep their values. */
export type Root = Opaque & { shift?: number }

export interface Term {
  readonly root: Root
  readonly offset: number
  readonly sign: 1 | -1
}

/** A term as a key or a renaming sees it: the name of its root, with the distance from there as its `tie`. */
export class TermName extends Opaque {
  readonly term: Term

  constructor(term: Term) {
    const { root, offset } = term
    super("count", root.rank, offset - (root.shift ?? 0), root.label, root.sort)
    this.term = term
  }
}

export class Count {
  declare readonly [Terms]: ReadonlyArray<Term>

  constructor(terms: ReadonlyArray<Term>) {
    Object.defineProperty(this, Terms, { value: terms })
    Object.freeze(this)
  }

  [Symbol.toPrimitive](hint: string): never {
    return arithmeticOf(this).escape(
      this,
      hint === "number" ? "uses it as a plain number" : "makes it a string or a key",
    )
  }

  [Equal.symbol](): never {
    return this[Hash.symbol]()
  }

  [Hash.symbol](): never {
    return arithmeticOf(this).escape(this, "has Effect hash or compare it")
  }
}

// It has the fields that a number has.
Object.setPrototypeOf(Count.prototype, Number.prototype)
Reflect.deleteProperty(Count.prototype, "constructor")

export const isCount = (value: unknown): value is Count => typeof value === "object" && value !== null && Terms in value

export const termsOf = (count: Count): ReadonlyArray<Term> => count[Terms]

export const arithmeticOf = (count: Count): Arithmetic => count[Terms][0].root.sort as Arithmetic

/** The arithmetic of two values, if either is a count. */
export const arithmeticAmong = (left: unknown, right: unknown): Arithmetic | undefined =>
  isCount(left) ? arithmeticOf(left) : isCount(right) ? arithmeticOf(right) : undefined

/** `+`, for our own code, which is not rewritten. */
export const plus = (left: number, right: number): number =>
  (arithmeticAmong(left, right)?.add(left, right, 1) ?? left + right) as number

/** A renaming gives a term a new root, at the same distance, or else a TermName, to say the distance too. */
export const renamedCount = (count: Count, rename: (opaque: Opaque) => Opaque): Count =>
  new Count(
    termsOf(count).map((term) => {
      const name = new TermName(term)
      const to = rename(name)
      return to instanceof TermName ? { ...to.term, sign: term.sign } : { root: to, offset: name.tie, sign: term.sign }
    }),
  )

const partsOfStamp = (stamp: Opaque): ReadonlyArray<Integer> =>
  stamp instanceof CountedStamp ? stamp.parts : [stamp.rank, stamp.tie]

/** A stamp that an algorithm has built from a count. */
export class CountedStamp extends Opaque {
  readonly parts: ReadonlyArray<Integer>

  constructor(parts: ReadonlyArray<Integer>) {
    super("built", Number.NaN)
    this.parts = parts
  }

  override get isCounted(): boolean {
    return true
  }

  override compareTo(other: Opaque): Ordering {
    const others = partsOfStamp(other)
    for (const [i, part] of this.parts.entries()) {
      const order = arithmeticAmong(part, others[i])?.compare(part, others[i]) ?? Math.sign(+part - +others[i])
      if (order !== 0) return order as Ordering
    }
    return 0
  }
}

export const isCountedStamp = (value: unknown): value is CountedStamp => opaqueOf(value)?.isCounted === true
