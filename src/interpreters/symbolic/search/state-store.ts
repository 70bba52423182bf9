import { mix } from "../../shared/random.ts"
import type { Budget } from "../../shared/work.ts"
import { LimitReached } from "../limits.ts"
import { newState, type State } from "../product/slots.ts"
import { Layout } from "./layout.ts"

const PAGE_BITS = 13
const PAGE = 1 << PAGE_BITS
const BATCH = 256
const MAX_LOAD = 0.7
/** The table starts small, and skips every other doubling while that is cheap. */
const FIRST_CAPACITY = 1 << 11
const SMALL_CAPACITY = 1 << 21

const hashOf = (words: Int32Array, at: number, count: number): number => {
  let hash = 0
  for (let i = 0; i < count; i++) {
    hash = Math.imul(hash ^ words[at + i], 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return mix(hash)
}

/**
 * The set of states found, numbered in the order they were found, which makes it the queue of a breadth-first search
 * too. States are kept whole and bit-packed, in pages outside the JavaScript heap. An open-addressing table holds
 * each state's number, with spare bits of its hash above it.
 */
export class StateStore {
  size = 0
  /** Is told the number of each offered state, in the order of the offers. */
  onStored: ((index: number) => void) | undefined
  private readonly budget: Budget
  private layout: Layout
  private readonly pages: Array<Int32Array> = []
  private readonly parents: Array<Int32Array> = []
  private table = new Int32Array(FIRST_CAPACITY)
  private batch: Int32Array
  private readonly batchParents = new Int32Array(BATCH)
  private readonly hashes = new Int32Array(BATCH)
  private readonly peeked = new Int32Array(BATCH)
  private pending = 0

  constructor(initial: State, slotCount: number, budget: Budget) {
    this.budget = budget
    this.layout = new Layout(initial.slice(0, slotCount).map((id) => 32 - Math.clz32(id)))
    this.batch = new Int32Array(BATCH * this.layout.words)
    this.layout.pack(this.batch, 0, initial)
    this.batchParents[this.pending++] = -1
    this.flush()
  }

  load(index: number, state: State): void {
    this.layout.unpack(this.pages[index >>> PAGE_BITS], (index & (PAGE - 1)) * this.layout.words, state)
  }

  /** The state from which this one was first reached, or -1. */
  parentOf(index: number): number {
    return this.parents[index >>> PAGE_BITS][index & (PAGE - 1)]
  }

  /** Queues a successor of state `parent`, given by its changes. It is stored by the next `flush` at the latest. */
  offer(parent: number, changes: Int32Array, count: number): void {
    for (let i = 0; i < count; i += 2) {
      if (changes[i + 1] >>> this.layout.widths[changes[i]] !== 0) this.widen(changes[i], changes[i + 1])
    }
    const { layout, batch } = this
    const { words } = layout
    const page = this.pages[parent >>> PAGE_BITS]
    const from = (parent & (PAGE - 1)) * words
    const at = this.pending * words
    for (let i = 0; i < words; i++) batch[at + i] = page[from + i]
    for (let i = 0; i < count; i += 2) layout.write(batch, at, changes[i], changes[i + 1])
    this.batchParents[this.pending] = parent
    if (++this.pending === BATCH) this.flush()
  }

  flush(): void {
    const { batch, hashes, peeked, pending, table, onStored } = this
    const { words } = this.layout
    const mask = table.length - 1
    for (let i = 0; i < pending; i++) hashes[i] = hashOf(batch, i * words, words)
    // These loads do not depend on one another, so their cache misses overlap.
    for (let i = 0; i < pending; i++) peeked[i] = table[hashes[i] & mask]
    for (let i = 0; i < pending; i++) {
      const index = this.insert(i, words, mask)
      if (onStored !== undefined) onStored(index)
    }
    this.pending = 0
    if (this.size + BATCH > MAX_LOAD * table.length) {
      this.rebuild(this.layout.widths, table.length * (table.length < SMALL_CAPACITY ? 4 : 2))
    }
  }

  private insert(offer: number, words: number, mask: number): number {
    const { batch, table, pages } = this
    const at = offer * words
    const tag = this.hashes[offer] & ~mask
    let probe = this.hashes[offer] & mask
    for (let entry = table[probe]; entry !== 0; entry = table[probe]) {
      if ((entry & ~mask) === tag) {
        const index = (entry & mask) - 1
        const page = pages[index >>> PAGE_BITS]
        const from = (index & (PAGE - 1)) * words
        let i = 0
        while (i < words && page[from + i] === batch[at + i]) i++
        if (i === words) return index
      }
      probe = (probe + 1) & mask
    }
    const index = this.size++
    const place = index & (PAGE - 1)
    if (place === 0) {
      pages.push(new Int32Array(PAGE * words))
      this.parents.push(new Int32Array(PAGE))
    }
    const page = pages[index >>> PAGE_BITS]
    for (let i = 0; i < words; i++) page[place * words + i] = batch[at + i]
    this.parents[index >>> PAGE_BITS][place] = this.batchParents[offer]
    table[probe] = tag | (index + 1)
    return index
  }

  private widen(slot: number, id: number): void {
    const width = 32 - Math.clz32(id)
    if (this.layout.widen(slot, width)) return
    this.flush()
    this.rebuild(this.layout.widths.with(slot, width), this.table.length)
  }

  /** Moves to a compact layout for `widths` and a new table. Nothing may be pending. */
  private rebuild(widths: Uint8Array, capacity: number): void {
    const repacks = this.layout.scattered || widths !== this.layout.widths
    const bytes = 4 * capacity + (repacks ? 4 * this.size * (this.layout.words + 1) : 0)
    if (capacity > SMALL_CAPACITY && !this.budget.affords(bytes)) throw new LimitReached(this.budget.exhausted)
    if (repacks) this.repack(new Layout(widths))
    const { words } = this.layout
    const table = capacity === this.table.length ? this.table.fill(0) : new Int32Array(capacity)
    const { hashes, peeked } = this
    const mask = capacity - 1
    for (let first = 0; first < this.size; first += BATCH) {
      const page = this.pages[first >>> PAGE_BITS]
      const count = Math.min(BATCH, this.size - first)
      for (let i = 0; i < count; i++) hashes[i] = hashOf(page, ((first + i) & (PAGE - 1)) * words, words)
      for (let i = 0; i < count; i++) peeked[i] = table[hashes[i] & mask]
      for (let i = 0; i < count; i++) {
        let probe = hashes[i] & mask
        while (table[probe] !== 0) probe = (probe + 1) & mask
        table[probe] = (hashes[i] & ~mask) | (first + i + 1)
      }
    }
    this.table = table
  }

  private repack(layout: Layout): void {
    const old = this.layout
    const state = newState()
    this.pages.forEach((page, number) => {
      const repacked = new Int32Array(PAGE * layout.words)
      for (let place = 0; place < Math.min(PAGE, this.size - number * PAGE); place++) {
        old.unpack(page, place * old.words, state)
        layout.pack(repacked, place * layout.words, state)
      }
      this.pages[number] = repacked
    })
    this.layout = layout
    this.batch = new Int32Array(BATCH * layout.words)
  }
}
