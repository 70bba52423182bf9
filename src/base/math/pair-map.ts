/** A slot is the two keys, and one more than the value, so that 0 marks it as free. */
const SLOT = 3

/** A map from pairs of 32-bit integers to natural numbers, which gives the garbage collector nothing to do. */
export class PairMap {
  size = 0
  private slots = new Int32Array(16 * SLOT)
  /** What is left of a hash after this shift is the number of a slot. */
  private shift = 28

  /** Gives -1 if the pair has no value. */
  get(first: number, second: number): number {
    return this.slots[this.find(first, second) + 2] - 1
  }

  set(first: number, second: number, value: number): number {
    if (2 * SLOT * this.size >= this.slots.length) this.grow()
    const { slots } = this
    const at = this.find(first, second)
    if (slots[at + 2] === 0) this.size++
    slots[at] = first
    slots[at + 1] = second
    slots[at + 2] = value + 1
    return value
  }

  clear(): void {
    this.slots.fill(0)
    this.size = 0
  }

  private find(first: number, second: number): number {
    const { slots } = this
    let at = SLOT * (Math.imul(Math.imul(first, 0x85ebca6b) ^ second, 0x9e3779b1) >>> this.shift)
    while (slots[at + 2] !== 0 && (slots[at] !== first || slots[at + 1] !== second))
      at = at + SLOT === slots.length ? 0 : at + SLOT
    return at
  }

  private grow(): void {
    const old = this.slots
    this.slots = new Int32Array(2 * old.length)
    this.shift--
    this.size = 0
    for (let at = 0; at < old.length; at += SLOT) if (old[at + 2] !== 0) this.set(old[at], old[at + 1], old[at + 2] - 1)
  }
}
