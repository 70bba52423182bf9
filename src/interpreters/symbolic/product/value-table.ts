// Interns the values of a register, a reply or a monitor. Equal values have one id.

import { copy, isRenamed, keyOf, type Opaque, opaquesIn } from "../../../base/index.ts"
import { AssumptionFailed } from "../assumptions.ts"
import { settled } from "../counts/index.ts"
import { named, namesAmong, type Renaming, renamed } from "../names.ts"
import { Dictionary, type Variants } from "./dictionary.ts"

/** What a field holds in place of what the search has forgotten. */
const [TOO_DEEP, OF_FREED_NODE] = [Symbol("too deep"), Symbol("of a freed node")]

const NONE: ReadonlyArray<Opaque> = []

export class ValueTable extends Dictionary {
  readonly values: Array<unknown> = []
  /** The initial nodes that each entry points to. */
  readonly anchors: Array<ReadonlyArray<Opaque>> = []
  private readonly ids = new Map<string, number>()
  private readonly forgottenIds: Array<number> = []
  private readonly templates = new Map<string, Variants>()

  constructor(initial: unknown) {
    super()
    this.intern(initial)
  }

  /** The id of a field that is forgotten. */
  forgotten(wasFreed: boolean): number {
    this.forgottenIds[+wasFreed] ??= this.intern(wasFreed ? OF_FREED_NODE : TOO_DEEP)
    return this.forgottenIds[+wasFreed]
  }

  /** The value that a step or a property finds. */
  read(id: number): unknown {
    const value = this.values[id]
    if (value === TOO_DEEP || value === OF_FREED_NODE)
      throw new AssumptionFailed({ what: value === TOO_DEEP ? "a far link is read" : "a freed node is read" })
    return value
  }

  intern(value: unknown): number {
    const holes: Array<Opaque> = []
    const text = keyOf(value, holes)
    const offset = holes.length === 0 ? undefined : holes.find(({ kind, tie }) => kind === "count" && tie !== 0)
    if (offset !== undefined) return this.intern(settled(value, offset))
    const key = holes.length === 0 ? text : `${text} ${holes.map(({ rank }) => rank)}`
    let id = this.ids.get(key)
    if (id === undefined) {
      const names = namesAmong(holes)
      id = this.add(
        names,
        names.length === 0 ? undefined : this.variantsOf(`${text} ${holes.map(({ rank }) => names.indexOf(rank))}`),
      )
      this.ids.set(key, id)
      this.values.push(copy(value, (opaque) => (isRenamed(opaque) ? named(opaque.rank, opaque.sort) : opaque)))
      this.anchors.push(text.includes("initial(") ? opaquesIn(value, "initial") : NONE)
    }
    return id
  }

  override linksAlike(one: number, other: number): boolean {
    return this.anchors[one] === this.anchors[other] && super.linksAlike(one, other)
  }

  protected internRenamed(id: number, to: Renaming): number {
    return this.intern(renamed(this.values[id], to))
  }

  private variantsOf(template: string): Variants {
    const variants = this.templates.get(template) ?? []
    this.templates.set(template, variants)
    return variants
  }
}
