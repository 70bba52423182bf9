// What one component of a state can be. The state holds only ids, and id 0 is what the component starts as.

import { FIRST_COUNT, isCountName, type Names, PER_SORT, type Renaming } from "../names.ts"
import { maskOf } from "../stamps.ts"

/** The entries that differ only in their names, by the number within its sort of each name in turn. */
export type Variants = Array<Variants | number | undefined>

const numberOf = (name: number): number => (isCountName(name) ? name - FIRST_COUNT : name & (PER_SORT - 1))

export abstract class Dictionary {
  /** The names in each entry, and of those the stamps. */
  readonly names: Array<Names> = []
  readonly masks: Array<number> = []
  /** Whether any entry has a name. */
  hasNames = false
  private readonly variants: Array<Variants | undefined> = []

  private readonly known = new Set<Variants>()
  private repeats = 0

  get size(): number {
    return this.names.length
  }

  /** How many entries there are, leaving aside those that differ only in their names. */
  get variety(): number {
    return this.size - this.repeats
  }

  rename(id: number, to: Renaming): number {
    const names = this.names[id]
    const last = names.length - 1
    let same = 0
    while (same <= last && to[names[same]] === names[same]) same++
    if (same > last) return id
    let at = this.variants[id] as Variants
    for (let i = 0; i < last; i++) {
      const number = numberOf(to[names[i]])
      at[number] ??= []
      at = at[number] as Variants
    }
    const number = numberOf(to[names[last]])
    at[number] ??= this.internRenamed(id, to)
    return at[number] as number
  }

  /** Whether one entry can take the other's place with no change to what is reached, or in which order. */
  linksAlike(one: number, other: number): boolean {
    const [left, right] = [this.names[one], this.names[other]]
    if (left.length !== right.length) return false
    for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false
    return true
  }

  /** Gives the id of a new entry. */
  protected add(names: Names, variants?: Variants): number {
    if (variants !== undefined && this.known.size === this.known.add(variants).size) this.repeats++
    this.hasNames ||= names.length > 0
    this.masks.push(names.length === 0 ? 0 : maskOf(names))
    this.variants.push(names.length === 0 ? undefined : (variants ?? []))
    return this.names.push(names) - 1
  }

  protected abstract internRenamed(id: number, to: Renaming): number
}
