// The set of states found, numbered in the order they were found, which makes it the queue of a breadth-first search
// too. States are kept whole and bit-packed, outside the JavaScript heap.

import { host, range } from "../../../base/index.ts"
import type { Budget } from "../../shared/index.ts"
import { LimitReached } from "../limits.ts"
import { newState, type State } from "../product/index.ts"
import { BatchQueue } from "./batch-queue.ts"
import { Layout } from "./layout.ts"
import {
  BATCH,
  batchLength,
  COVERED,
  insertBatch,
  PAGE,
  PAGE_BITS,
  PARENT,
  RANKED,
  type Ranking,
  reindex,
  type StateTable,
  sharedInts,
} from "./state-table.ts"

const MAX_LOAD = 0.7
/** The table starts small, and skips every other doubling while that is cheap. */
const FIRST_CAPACITY = 1 << 12

const LARGE_CAPACITY = 1 << 24
/** From this capacity, which comes at about 730,000 states, a second thread is worth starting. */
const PARALLEL_CAPACITY = 1 << 22
/** A layout with more spare fragments than this is made compact when the table grows, while the states are few. */
const MAX_SCATTER = 4

export interface StoreOptions {
  readonly budget: Budget
  readonly parallel?: boolean
  /** Is told the number of each offered state, in the order of the offers. */
  readonly onStored?: (index: number) => void
  /** Either of these two rules out a second thread. */
  readonly ranking?: Ranking
}

export class StateStore {
  /** It may lag behind the offers until the next `flush`. */
  size = 0
  /** The state that `visit` has loaded. Nothing else may change it. */
  readonly state: State = newState()
  /** That state's record. */
  private record: Int32Array = new Int32Array(0)
  private readonly options: StoreOptions
  private readonly ranked: number
  private layout: Layout
  private table: StateTable
  private batch = new Int32Array(0)
  private queue: BatchQueue | undefined

  constructor(initial: State, slotCount: number, options: StoreOptions) {
    const head = options.ranking === undefined ? 1 : 2
    this.options = options
    this.ranked = options.ranking?.slot ?? -1
    this.layout = new Layout(initial.slice(0, slotCount).map((id) => 32 - Math.clz32(id)))
    this.table = { head, stride: head, pages: [], strides: new Int32Array(0), entries: sharedInts(FIRST_CAPACITY) }
    this.rebuild(this.table.entries)
    this.batch.set([1, -1])
    this.layout.pack(this.batch, 1 + head, initial)
    this.size = insertBatch(this.table, this.batch, 0)
    this.batch[0] = 0
  }

  load(index: number, state: State): void {
    const { head, pages, strides } = this.table
    const [page, stride] = [pages[index >>> PAGE_BITS], strides[index >>> PAGE_BITS]]
    const at = (index & (PAGE - 1)) * stride
    this.layout.unpack(page, at + head, stride - head, state)
    if (this.ranked >= 0) state[this.ranked] = page[at + RANKED]
  }

  /** Loads a state into `state`, by what it differs in from the last one. Gives false if another has made it needless. */
  visit(index: number): boolean {
    const { layout, record, state, table } = this
    const page = table.pages[index >>> PAGE_BITS]
    const stride = table.strides[index >>> PAGE_BITS]
    const at = (index & (PAGE - 1)) * stride
    if (this.ranked >= 0) {
      if (page[at + RANKED] === COVERED) return false
      state[this.ranked] = record[RANKED] = page[at + RANKED]
    }
    record[PARENT] = index
    for (let word = table.head; word < record.length; word++) {
      const bits = word < stride ? page[at + word] : 0
      layout.flip(word - table.head, bits ^ record[word], state)
      record[word] = bits
    }
    return true
  }

  /** The state from which this one was first reached, or -1. */
  parentOf(index: number): number {
    const { pages, strides } = this.table
    return pages[index >>> PAGE_BITS][(index & (PAGE - 1)) * strides[index >>> PAGE_BITS] + PARENT]
  }

  /** Queues a successor of the state that is being visited, given by its changes. */
  offer(changes: Int32Array, count: number): void {
    const { ranked } = this
    for (let i = 0; i < count; i += 2) {
      if (changes[i + 1] >>> this.layout.widths[changes[i]] !== 0 && changes[i] !== ranked)
        this.widen(changes[i], changes[i + 1])
    }
    const { layout, batch, record } = this
    const at = 1 + batch[0] * record.length
    for (let i = 0; i < record.length; i++) batch[at + i] = record[i]
    for (let i = 0; i < count; i += 2) {
      if (changes[i] === ranked) batch[at + RANKED] = changes[i + 1]
      else layout.write(batch, at + this.table.head, changes[i], changes[i + 1])
    }
    if (++batch[0] === BATCH) this.submit()
  }

  /** Stores all that has been offered. */
  flush(): void {
    if (this.batch[0] > 0) this.submit()
    this.catchUp(0)
  }

  private catchUp(inFlight: number): void {
    if (this.queue === undefined) return
    this.queue.drain(inFlight)
    this.size = Math.max(this.size, this.queue.size)
  }

  private submit(): void {
    const { batch, queue, table, options } = this
    const sent = queue?.send(batch, this.size) === true
    const inFlight = queue?.inFlight ?? 0
    this.catchUp(inFlight)
    if (!sent) this.size = insertBatch(table, batch, this.size, options.onStored, options.ranking)
    batch[0] = 0
    const capacity = table.entries.length
    if (this.size + (inFlight + 1) * BATCH <= MAX_LOAD * capacity) return
    this.catchUp(0)
    if (this.size + BATCH > MAX_LOAD * capacity) this.grow(capacity * (capacity < LARGE_CAPACITY ? 4 : 2))
  }

  private widen(slot: number, id: number): void {
    const width = 32 - Math.clz32(id)
    const fits = this.layout.widths[slot] + this.layout.spareBits >= width
    if (!fits) this.flush()
    this.layout.widen(slot, width)
    if (!fits) this.rebuild(this.table.entries)
  }

  private grow(capacity: number): void {
    const { budget } = this.options
    if (capacity >= LARGE_CAPACITY && !budget.affords(4 * capacity)) throw new LimitReached(budget.exhausted)
    if (capacity < PARALLEL_CAPACITY && this.layout.scatter > MAX_SCATTER) this.repack(new Layout(this.layout.widths))
    this.rebuild(sharedInts(capacity))
  }

  /** Moves to records that fit the layout, and perhaps to new entries. Everything that was offered must have been stored. */
  private rebuild(entries: Int32Array): void {
    const { size, table: old } = this
    const { parallel, onStored, ranking } = this.options
    const stride = old.head + this.layout.words
    this.queue?.close()
    this.queue = undefined
    // A page takes up memory only as it fills.
    const [count, open] = [Math.ceil((MAX_LOAD * entries.length) / PAGE), size >>> PAGE_BITS]
    const strides = Int32Array.from(range(count), (number) => (number < open ? old.strides[number] : stride))
    const pages = range(count).map((number) =>
      strides[number] === old.strides[number] ? old.pages[number] : sharedInts(PAGE * stride),
    )
    for (let i = 0; pages[open] !== old.pages[open] && i < size % PAGE; i++)
      for (let word = 0; word < old.stride; word++)
        pages[open][i * stride + word] = old.pages[open][i * old.stride + word]
    this.table = { head: old.head, stride, pages, strides, entries }
    this.batch = new Int32Array(batchLength(stride))
    this.record = Int32Array.from(range(stride), (word) => this.record[word] ?? 0)
    if (entries !== old.entries) reindex(this.table, size)
    if (!parallel || onStored !== undefined || ranking !== undefined || entries.length < PARALLEL_CAPACITY) return
    this.queue = new BatchQueue(this.table)
    host.startStoreWorker(this.queue.shared)
  }

  /** Moves to a layout with the same widths. */
  private repack(layout: Layout): void {
    const { head, stride, pages: old, strides } = this.table
    const state = newState()
    const pages = old.map(() => sharedInts(PAGE * stride))
    const last = new Int32Array(stride)
    for (let index = 0; index < this.size; index++) {
      const [page, own] = [old[index >>> PAGE_BITS], strides[index >>> PAGE_BITS]]
      const [from, to] = [(index & (PAGE - 1)) * own, (index & (PAGE - 1)) * stride]
      for (let word = 0; word < head; word++) pages[index >>> PAGE_BITS][to + word] = page[from + word]
      for (let word = head; word < stride; word++) {
        const bits = word < own ? page[from + word] : 0
        this.layout.flip(word - head, bits ^ last[word], state)
        last[word] = bits
      }
      layout.pack(pages[index >>> PAGE_BITS], to + head, state)
    }
    this.layout = layout
    this.table = { ...this.table, pages, strides: strides.map(() => stride) }
    layout.pack(this.record.fill(0, head), head, this.state)
  }
}
