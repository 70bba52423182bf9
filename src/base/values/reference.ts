import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import { globally } from "./globally.ts"
import { Misuse } from "./misuse.ts"
import { declared, Opaque, OpaqueId, type Sort } from "./opaque.ts"

/** A field of a pointer carries the node under this key. */
export const Owner: unique symbol = Symbol.for("waitfree/Owner")

export interface Owned {
  readonly [Owner]: Opaque
  readonly field: string
}

export const ownerOf = (description: object): Opaque | undefined => (description as Partial<Owned>)[Owner]

/** Such as `item2` or `node1`, or the name that an initial node was given. */
export const nameOfReference = ({ kind, label, sort, rank }: Opaque): string =>
  kind === "initial" ? label : `${sort?.name}${/\d$/.test(sort?.name ?? "") ? "_" : ""}${rank}`

/** An Item or a Pointer. It shows nothing but which one it is, so that no program can notice a renaming. */
export class Reference {
  declare readonly [OpaqueId]: Opaque

  constructor(opaque: Opaque) {
    Object.defineProperty(this, OpaqueId, { value: opaque })
    Object.freeze(this)
  }

  [Symbol.toPrimitive](): never {
    throw new Misuse(
      `${this[OpaqueId].kind === "item" ? "an Item" : "a Pointer"} can only be stored, and compared with ===`,
    )
  }

  toString(): never {
    return this[Symbol.toPrimitive]()
  }

  toJSON(): never {
    return this[Symbol.toPrimitive]()
  }

  /** The name is for logs alone, since `util.inspect` would hand it to the program. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return printing.names ? nameOfReference(this[OpaqueId]) : (this[OpaqueId].sort as Sort).name
  }

  [Equal.symbol](that: unknown): boolean {
    return this === that
  }

  [Hash.symbol](): number {
    return 0
  }
}

const printing = globally("waitfree/printing", () => ({ names: false }))

/** Formats a line of a log, in which items and pointers have their names. */
export const withNames = (format: () => string): string => {
  printing.names = true
  try {
    return format()
  } finally {
    printing.names = false
  }
}

export const ITEMS: Sort = { kind: "item", name: "item", key: "item", faceOf: (opaque) => new Reference(opaque) }
declared.sorts.set(ITEMS.key, ITEMS)

export const newReference = (sort: Sort, rank: number): Opaque =>
  new Opaque(sort.kind ?? "node", rank, 0, sort.key, sort)
