import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import type { Ordering } from "effect/Ordering"
import * as Schema from "effect/Schema"
import * as SchemaTransformation from "effect/SchemaTransformation"
import { globally } from "./globally.ts"
import { Misuse } from "./misuse.ts"

export const OpaqueId: unique symbol = Symbol.for("waitfree/Opaque")

/**
 * `fresh`: a stamp from the interpreter. `built`: a stamp from an algorithm. `initial`: a node that exists from the
 * start. The symbolic interpreter renames fresh stamps, items, counts and all other nodes.
 */
export type OpaqueKind = "fresh" | "built" | "input" | "item" | "node" | "initial" | "count"

/** Items, counts, or the nodes of one heap. */
export interface Sort {
  /** Absent for a heap. */
  readonly kind?: "item" | "count"
  readonly name: string
  /** The same on every thread, and different for two heaps that differ in their fields. */
  readonly key: string
  readonly faceOf: (opaque: Opaque) => object
}

/** What stamps, inputs, items and nodes are at run time: a number that no program may look at. */
export class Opaque {
  readonly kind: OpaqueKind
  /** NaN once the symbolic interpreter has dropped it from a position. */
  rank: number
  /** Breaks ties between built stamps, and between initial nodes of one name. On threads, a node's place. */
  readonly tie: number
  /** The name of an input or an initial node, or else the key of its sort. */
  readonly label: string
  readonly sort: Sort | undefined
  private shown: object | undefined

  constructor(kind: OpaqueKind, rank: number, tie = 0, label = "", sort?: Sort) {
    this.kind = kind
    this.rank = rank
    this.tie = tie
    this.label = label
    this.sort = sort
  }

  get [OpaqueId](): this {
    return this
  }

  /** What a program holds of it: a stamp or an input itself, an Item, or a Pointer. */
  get face(): object {
    if (this.sort === undefined) return this
    this.shown ??= this.sort.faceOf(this)
    return this.shown
  }

  /** Whether it is a stamp that is built from a count, and so has no rank. */
  get isCounted(): boolean {
    return false
  }

  compareTo(other: Opaque): Ordering {
    if (other.isCounted) return (0 - other.compareTo(this)) as Ordering
    const difference = liveRank(this) - liveRank(other) || this.tie - other.tie
    return difference < 0 ? -1 : difference > 0 ? 1 : 0
  }

  [Symbol.toPrimitive](): never {
    const type = this.kind === "input" ? "Input" : "Stamp"
    throw new Misuse(`a value of type ${type} can only be stored and compared: use ${type}.order`)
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

/** The opaque value behind a stamp, an input, an item or a pointer. */
export const opaqueOf = (value: unknown): Opaque | undefined =>
  typeof value === "object" && value !== null && OpaqueId in value ? (value[OpaqueId] as Opaque) : undefined

/** Whether it is a stamp or an input, which have an order. */
export const isOpaque = (value: unknown): value is Opaque => value !== undefined && opaqueOf(value) === value

export const isRenamed = ({ kind }: Opaque): boolean =>
  kind === "fresh" || kind === "item" || kind === "node" || kind === "count"

const NOUNS: Partial<Record<OpaqueKind, string>> = { item: "an item", node: "a pointer", count: "a count" }

export const leaked = ({ kind }: Opaque): TypeError =>
  new Misuse(
    `${NOUNS[kind] ?? "a stamp"} left a loop through a captured variable: keep it in the loop's state or result`,
  )

export const compare = (left: unknown, right: unknown): Ordering => {
  if (!isOpaque(left) || !isOpaque(right) || left.kind !== right.kind) {
    throw new Misuse("only two inputs, or two stamps from the same source, can be compared")
  }
  return left.compareTo(right)
}

export const liveRank = (value: Opaque): number => {
  if (!Number.isNaN(value.rank)) return value.rank
  throw leaked(value)
}

const FIRST_SWEEP = 4096
const interned = new Map<string, WeakRef<Opaque>>()
let sweepAt = FIRST_SWEEP

/** Counts the values made. One that nobody holds is collected only after the event loop has turned. */
export let opaquesMade = 0

/** Sorts by key, and initial nodes by name and tie: what a thread needs to make sense of another's values. */
export const declared: { readonly sorts: Map<string, Sort>; readonly nodes: Map<string, Opaque> } = globally(
  "waitfree/declared",
  () => ({ sorts: new Map(), nodes: new Map() }),
)

const undeclared = (): never => {
  throw new Misuse("a pointer came from a heap that this thread has not made: make heaps outside the processes")
}

/** Equal inputs are one object, and so are equal stamps, so that even `===` treats them alike on every interpreter. */
export const opaque = (kind: OpaqueKind, rank: number, tie = 0, label = ""): Opaque => {
  if (kind === "initial") return declared.nodes.get(`${label} ${tie}`) ?? undeclared()
  const key = `${kind} ${rank} ${tie} ${label}`
  const known = interned.get(key)?.deref()
  if (known !== undefined) return known
  if (interned.size >= sweepAt) {
    for (const [other, reference] of interned) if (reference.deref() === undefined) interned.delete(other)
    sweepAt = 2 * interned.size + FIRST_SWEEP
  }
  const sort = kind === "item" || kind === "node" ? (declared.sorts.get(label) ?? undeclared()) : undefined
  const made = new Opaque(kind, rank + 0, tie + 0, label, sort)
  interned.set(key, new WeakRef(made))
  opaquesMade++
  return made
}

const Encoded = Schema.Tuple([
  Schema.Literals(["fresh", "built", "input", "item", "node", "initial"]),
  Schema.Finite,
  Schema.Finite,
  Schema.String,
])

const isOneOf = (kinds: ReadonlyArray<OpaqueKind>, sort: string | undefined, found: Opaque | undefined): boolean =>
  found !== undefined && kinds.includes(found.kind) && found.sort?.name === sort

export const opaqueSchema = <A>(expected: string, kinds: ReadonlyArray<OpaqueKind>, sort?: string): Schema.Codec<A> =>
  Schema.declare((value): value is A => isOneOf(kinds, sort, opaqueOf(value)), {
    expected,
    toCodecJson: () =>
      Schema.link<A>()(
        Encoded,
        SchemaTransformation.transform({
          decode: (parts) => opaque(...parts).face as A,
          encode: (value) => {
            const { kind, rank, tie, label } = opaqueOf(value) as Opaque
            return [kind as Exclude<OpaqueKind, "count">, rank, tie, label] as const
          },
        }),
      ),
  })
