import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import type { Ordering } from "effect/Ordering"
import * as Schema from "effect/Schema"
import * as SchemaTransformation from "effect/SchemaTransformation"

const OpaqueId: unique symbol = Symbol.for("waitfree/Opaque")

/** `fresh`: a stamp from the interpreter, which may renumber it. `built`: a stamp from an algorithm. */
export type OpaqueKind = "fresh" | "built" | "input"

/** What stamps and symbolic inputs are at run time: a place in an order, and nothing else to look at. */
export class Opaque {
  readonly kind: OpaqueKind
  /** NaN once the symbolic interpreter has dropped the stamp from a position. */
  rank: number
  /** Breaks ties between built stamps. */
  readonly tie: number
  /** The name of an input. */
  readonly label: string

  constructor(kind: OpaqueKind, rank: number, tie = 0, label = "") {
    this.kind = kind
    this.rank = rank
    this.tie = tie
    this.label = label
  }

  get [OpaqueId](): true {
    return true
  }

  [Symbol.toPrimitive](): never {
    const type = this.kind === "input" ? "Input" : "Stamp"
    throw new TypeError(`a value of type ${type} can only be stored and compared: use ${type}.order`)
  }

  toJSON(): never {
    return this[Symbol.toPrimitive]()
  }

  [Equal.symbol](that: unknown): boolean {
    return isOpaque(that) && that.kind === this.kind && compare(this, that) === 0
  }

  [Hash.symbol](): number {
    return 0
  }
}

export const isOpaque = (value: unknown): value is Opaque =>
  typeof value === "object" && value !== null && OpaqueId in value

export const compare = (left: unknown, right: unknown): Ordering => {
  if (!isOpaque(left) || !isOpaque(right) || left.kind !== right.kind) {
    throw new TypeError("only two inputs, or two stamps from the same source, can be compared")
  }
  const difference = liveRank(left) - liveRank(right) || left.tie - right.tie
  return difference < 0 ? -1 : difference > 0 ? 1 : 0
}

export const liveRank = (value: Opaque): number => {
  if (!Number.isNaN(value.rank)) return value.rank
  throw new TypeError("a stamp left a loop through a captured variable: keep it in the loop's state or result")
}

const FIRST_SWEEP = 4096
const interned = new Map<string, WeakRef<Opaque>>()
let sweepAt = FIRST_SWEEP

/** Counts the values made. One that nobody holds is collected only after the event loop has turned. */
export let opaquesMade = 0

/** Equal inputs are one object, and so are equal stamps, so that even `===` treats them alike on every interpreter. */
export const opaque = (kind: OpaqueKind, rank: number, tie = 0, label = ""): Opaque => {
  const key = `${kind} ${rank} ${tie} ${label}`
  const known = interned.get(key)?.deref()
  if (known !== undefined) return known
  if (interned.size >= sweepAt) {
    for (const [other, reference] of interned) if (reference.deref() === undefined) interned.delete(other)
    sweepAt = 2 * interned.size + FIRST_SWEEP
  }
  const made = new Opaque(kind, rank + 0, tie + 0, label)
  interned.set(key, new WeakRef(made))
  opaquesMade++
  return made
}

const Encoded = Schema.Tuple([
  Schema.Literals(["fresh", "built", "input"]),
  Schema.Finite,
  Schema.Finite,
  Schema.String,
])

export const opaqueSchema = <A>(expected: string, kinds: ReadonlyArray<OpaqueKind>): Schema.Codec<A> =>
  Schema.declare((value): value is A => isOpaque(value) && kinds.includes(value.kind), {
    expected,
    toCodecJson: () =>
      Schema.link<A>()(
        Encoded,
        SchemaTransformation.transform({
          decode: (parts) => opaque(...parts) as A,
          encode: (value) => {
            const { kind, rank, tie, label } = value as Opaque
            return [kind, rank, tie, label] as const
          },
        }),
      ),
  })
