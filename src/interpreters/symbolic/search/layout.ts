// Where the bits of each slot lie in a packed state. A slot grows by gaining a fragment in bits that are zero in every
// state so far, so stored states stay valid.

import { MAX_SLOTS } from "../limits.ts"
import type { State } from "../product/index.ts"

/** A fragment is these many numbers: its slot, word, shift, mask, place in the id, and the slot's next fragment. */
const FIELDS = 6

export class Layout {
  readonly widths: Uint8Array = new Uint8Array(MAX_SLOTS)
  private readonly first = new Int32Array(MAX_SLOTS).fill(-1)
  private fragments: Int32Array = new Int32Array(0)
  /** The fragment of each bit. */
  private owners: Int32Array = new Int32Array(0)
  private end = 0
  private used = 0
  private slotCount = 0

  /** A compact layout for slots of these widths. */
  constructor(widths: ArrayLike<number>) {
    for (let slot = 0; slot < widths.length; slot++) if (widths[slot] > 0) this.widen(slot, widths[slot])
  }

  get words(): number {
    return Math.max(1, Math.ceil(this.used / 32))
  }

  get spareBits(): number {
    return 32 * this.words - this.used
  }

  /** How many more fragments it has than a compact one would. */
  get scatter(): number {
    return this.end / FIELDS - this.widths.reduce((count, width) => count + Math.sign(width), this.words)
  }

  widen(slot: number, width: number): void {
    const needed = this.used + width - this.widths[slot]
    if (needed > this.owners.length) {
      const { owners, fragments } = this
      this.owners = new Int32Array(2 * needed)
      this.fragments = new Int32Array(2 * needed * FIELDS)
      this.owners.set(owners)
      this.fragments.set(fragments)
    }
    while (this.widths[slot] < width) {
      const shift = this.used % 32
      const bits = Math.min(width - this.widths[slot], 32 - shift)
      this.fragments.set([slot, this.used >>> 5, shift, 2 ** bits - 1, this.widths[slot], this.first[slot]], this.end)
      this.owners.fill(this.end, this.used, this.used + bits)
      this.first[slot] = this.end
      this.end += FIELDS
      this.used += bits
      this.widths[slot] += bits
    }
    this.slotCount = Math.max(this.slotCount, slot + 1)
  }

  /** The packed state has `count` words, and any others are 0. */
  unpack(words: Int32Array, at: number, count: number, state: State): void {
    state.fill(0, 0, this.slotCount)
    for (let word = 0; word < count; word++) this.flip(word, words[at + word], state)
  }

  /** Flips, in an unpacked state, the bits of one word that are set in `bits`. */
  flip(word: number, bits: number, state: State): void {
    const { fragments, owners } = this
    for (let left = bits; left !== 0; ) {
      const f = owners[32 * word + 31 - Math.clz32(left)]
      const shift = fragments[f + 2]
      state[fragments[f]] ^= (left >>> shift) << fragments[f + 4]
      left &= (1 << shift) - 1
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
