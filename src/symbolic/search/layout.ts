import { MAX_SLOTS } from "../limits.ts"
import type { State } from "../product/index.ts"

/** A fragment is these many numbers: its slot, word, shift, mask, place in the id, and the slot's next fragment. */
const FIELDS = 6

/**
 * Where the bits of each slot lie in a packed state. A slot grows by gaining a fragment in spare bits, which are zero
 * in every state so far, so stored states stay valid.
 */
export class Layout {
  readonly words: number
  readonly widths: Uint8Array = new Uint8Array(MAX_SLOTS)
  private readonly first = new Int32Array(MAX_SLOTS).fill(-1)
  private readonly fragments: Int32Array
  private end = 0
  private used = 0
  private slotCount = 0
  /** Whether some slot has grown since the layout was made. */
  scattered = false

  /** A compact layout for slots of these widths. */
  constructor(widths: ArrayLike<number>) {
    let total = 0
    for (let slot = 0; slot < widths.length; slot++) total += widths[slot]
    this.words = Math.max(1, Math.ceil(total / 32))
    this.fragments = new Int32Array(FIELDS * 32 * this.words)
    for (let slot = 0; slot < widths.length; slot++) if (widths[slot] > 0) this.widen(slot, widths[slot])
    this.scattered = false
  }

  /** Gives false, and changes nothing, if there are too few spare bits. */
  widen(slot: number, width: number): boolean {
    if (this.used + width - this.widths[slot] > 32 * this.words) return false
    while (this.widths[slot] < width) {
      const shift = this.used % 32
      const bits = Math.min(width - this.widths[slot], 32 - shift)
      this.fragments.set([slot, this.used >>> 5, shift, 2 ** bits - 1, this.widths[slot], this.first[slot]], this.end)
      this.first[slot] = this.end
      this.end += FIELDS
      this.used += bits
      this.widths[slot] += bits
    }
    this.slotCount = Math.max(this.slotCount, slot + 1)
    this.scattered = true
    return true
  }

  unpack(words: Int32Array, at: number, state: State): void {
    const { fragments, end, slotCount } = this
    for (let slot = 0; slot < slotCount; slot++) state[slot] = 0
    for (let f = 0; f < end; f += FIELDS) {
      state[fragments[f]] |=
        ((words[at + fragments[f + 1]] >>> fragments[f + 2]) & fragments[f + 3]) << fragments[f + 4]
    }
  }

  /** The words must be zero. */
  pack(words: Int32Array, at: number, state: State): void {
    const { fragments, end } = this
    for (let f = 0; f < end; f += FIELDS) {
      words[at + fragments[f + 1]] |=
        ((state[fragments[f]] >>> fragments[f + 4]) & fragments[f + 3]) << fragments[f + 2]
    }
  }

  write(words: Int32Array, at: number, slot: number, id: number): void {
    const { fragments } = this
    for (let f = this.first[slot]; f >= 0; f = fragments[f + 5]) {
      const word = at + fragments[f + 1]
      const shift = fragments[f + 2]
      const mask = fragments[f + 3]
      words[word] = (words[word] & ~(mask << shift)) | (((id >>> fragments[f + 4]) & mask) << shift)
    }
  }
}
