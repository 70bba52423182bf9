import { copy, keyOf } from "../../values/index.ts"
import { maskOf, spread, spreadMask, squeeze, stampOf } from "../stamps.ts"

/** What one component of a state can be. The state holds only ids, and id 0 is what the component starts as. */
export abstract class Dictionary {
  /** The live stamps in each entry. */
  readonly masks: Array<number> = []
  private readonly squeezed = new Map<number, number>()

  /** The entry that `id` becomes when the ranks in `live` are renumbered from 0. */
  renumber(id: number, live: number): number {
    const relevant = live & (2 ** (32 - Math.clz32(this.masks[id])) - 1)
    const key = id * 2 ** 31 + relevant
    let renumbered = this.squeezed.get(key)
    if (renumbered === undefined) {
      renumbered = this.squeeze(id, relevant)
      this.squeezed.set(key, renumbered)
    }
    return renumbered
  }

  /** The inverse: the entry that `id` becomes when the ranks from 0 are moved to those in `onto`. */
  widen(id: number, onto: number): number {
    if (spreadMask(this.masks[id], onto) === this.masks[id]) return id
    const key = -(id * 2 ** 31 + onto)
    let widened = this.squeezed.get(key)
    if (widened === undefined) {
      widened = this.spread(id, onto)
      this.squeezed.set(key, widened)
    }
    return widened
  }

  protected abstract squeeze(id: number, live: number): number
  protected abstract spread(id: number, onto: number): number
}

/** Interns the values of a register, a reply or a monitor. */
export class ValueTable extends Dictionary {
  readonly values: Array<unknown> = []
  private readonly ids = new Map<string, number>()

  constructor(initial: unknown) {
    super()
    this.intern(initial)
  }

  intern(value: unknown): number {
    const key = keyOf(value)
    let id = this.ids.get(key)
    if (id === undefined) {
      id = this.values.length
      this.ids.set(key, id)
      this.values.push(copy(value, ({ rank }) => stampOf(rank)))
      this.masks.push(key.includes("fresh(") ? maskOf(value) : 0)
    }
    return id
  }

  protected squeeze(id: number, live: number): number {
    return this.intern(squeeze(this.values[id], live))
  }

  protected spread(id: number, onto: number): number {
    return this.intern(spread(this.values[id], onto))
  }
}
