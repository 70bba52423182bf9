import { mix } from "../../math/index.ts"

export const PAGE_BITS = 18
export const PAGE: number = 1 << PAGE_BITS
export const BATCH = 256

/** Packed states in the order they were found, and a hash table over them. All of it lies in shared memory. */
export interface StateTable {
  /** The words in a state. */
  readonly words: number
  readonly pages: ReadonlyArray<Int32Array>
  /** For each state, the one from which it was first reached. */
  readonly parents: ReadonlyArray<Int32Array>
  /** Open addressing. An entry is one more than a state's number, with spare bits of its hash above that. */
  readonly entries: Int32Array
}

/** A web page has no shared memory, and no second thread that would need it. */
export const sharedInts = (length: number): Int32Array =>
  new Int32Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(4 * length))

/** A batch is a count, then that many of: a parent, and a packed state. */
export const batchLength = (words: number): number => 1 + BATCH * (1 + words)

const hashes = new Int32Array(BATCH)
const peeked = new Int32Array(BATCH)

/** Hashes `count` states, and loads their entries. The loads do not depend on one another, so their misses overlap. */
const prefetch = (
  { words, entries }: StateTable,
  source: Int32Array,
  first: number,
  stride: number,
  count: number,
): void => {
  for (let i = 0, at = first; i < count; i++, at += stride) {
    let hash = 0
    for (let word = 0; word < words; word++) {
      hash = Math.imul(hash ^ source[at + word], 0x9e3779b1)
      hash ^= hash >>> 15
    }
    hashes[i] = mix(hash)
  }
  const mask = entries.length - 1
  for (let i = 0; i < count; i++) peeked[i] = entries[hashes[i] & mask]
}

/** Gives the number of the state at `at` in the batch, after storing it as number `size` if it is new. */
const insert = (table: StateTable, batch: Int32Array, at: number, hash: number, size: number): number => {
  const { words, pages, entries } = table
  const mask = entries.length - 1
  const tag = hash & ~mask
  let probe = hash & mask
  for (let entry = entries[probe]; entry !== 0; entry = entries[probe]) {
    if ((entry & ~mask) === tag) {
      const index = (entry & mask) - 1
      const page = pages[index >>> PAGE_BITS]
      const from = (index & (PAGE - 1)) * words
      let word = 0
      while (word < words && page[from + word] === batch[at + word]) word++
      if (word === words) return index
    }
    probe = (probe + 1) & mask
  }
  const page = pages[size >>> PAGE_BITS]
  const place = size & (PAGE - 1)
  for (let word = 0; word < words; word++) page[place * words + word] = batch[at + word]
  table.parents[size >>> PAGE_BITS][place] = batch[at - 1]
  entries[probe] = tag | (size + 1)
  return size
}

/** Stores the new states of a batch, in order, in a table that holds `size`. Gives its size afterwards. */
export const insertBatch = (
  table: StateTable,
  batch: Int32Array,
  size: number,
  onStored?: (index: number) => void,
): number => {
  const [count, stride] = [batch[0], 1 + table.words]
  prefetch(table, batch, 2, stride, count)
  let next = size
  for (let i = 0; i < count; i++) {
    const index = insert(table, batch, 2 + i * stride, hashes[i], next)
    if (index === next) next++
    if (onStored !== undefined) onStored(index)
  }
  return next
}

/** Fills empty `entries` from the first `size` states of the pages. */
export const reindex = (table: StateTable, size: number): void => {
  const { words, pages, entries } = table
  const mask = entries.length - 1
  for (let first = 0; first < size; first += BATCH) {
    const count = Math.min(BATCH, size - first)
    prefetch(table, pages[first >>> PAGE_BITS], (first & (PAGE - 1)) * words, words, count)
    for (let i = 0; i < count; i++) {
      let probe = hashes[i] & mask
      while (entries[probe] !== 0) probe = (probe + 1) & mask
      entries[probe] = (hashes[i] & ~mask) | (first + i + 1)
    }
  }
}
