import type { Budget } from "../../check/index.ts"
import { host } from "../../host/index.ts"
import { LimitReached } from "../limits.ts"
import { newState, type State } from "../product/index.ts"
import { BatchQueue } from "./batch-queue.ts"
import { Layout } from "./layout.ts"
import {
  BATCH,
  batchLength,
  insertBatch,
  PAGE,
  PAGE_BITS,
  reindex,
  type StateTable,
  sharedInts,
} from "./state-table.ts"

const MAX_LOAD = 0.7
/** The table starts small, and skips every other doubling while that is cheap. */
const FIRST_CAPACITY = 1 << 12
const SMALL_CAPACITY = 1 << 24
/** From this capacity, which comes at about 730,000 states, a second thread is worth starting. */
const PARALLEL_CAPACITY = 1 << 22

export interface StoreOptions {
  readonly budget: Budget
  readonly parallel?: boolean
  /** Is told the number of each offered state, in the order of the offers. That rules out a second thread. */
  readonly onStored?: (index: number) => void
}

/** Enough pages for `capacity` states of `words` each. A page takes up memory only as it fills. */
const extended = (pages: ReadonlyArray<Int32Array>, capacity: number, words: number): Array<Int32Array> =>
  Array.from({ length: Math.ceil((MAX_LOAD * capacity) / PAGE) }, (_, number) => {
    const length = Math.min(PAGE, capacity) * words
    if (pages[number]?.length === length) return pages[number]
    const page = sharedInts(length)
    page.set(pages[number] ?? [])
    return page
  })

/**
 * The set of states found, numbered in the order they were found, which makes it the queue of a breadth-first search
 * too. States are kept whole and bit-packed, outside the JavaScript heap.
 */
export class StateStore {
  /** It may lag behind the offers until the next `flush`. */
  size = 0
  private readonly options: StoreOptions
  private layout: Layout
  private table: StateTable = { words: 0, pages: [], parents: [], entries: new Int32Array(0) }
  private batch = new Int32Array(0)
  private queue: BatchQueue | undefined

  constructor(initial: State, slotCount: number, options: StoreOptions) {
    this.options = options
    this.layout = new Layout(initial.slice(0, slotCount).map((id) => 32 - Math.clz32(id)))
    this.rebuild(this.layout, FIRST_CAPACITY)
    this.batch.set([1, -1])
    this.layout.pack(this.batch, 2, initial)
    this.size = insertBatch(this.table, this.batch, 0)
    this.batch[0] = 0
  }

  load(index: number, state: State): void {
    this.layout.unpack(this.table.pages[index >>> PAGE_BITS], (index & (PAGE - 1)) * this.layout.words, state)
  }

  /** The state from which this one was first reached, or -1. */
  parentOf(index: number): number {
    return this.table.parents[index >>> PAGE_BITS][index & (PAGE - 1)]
  }

  /** Queues a successor of state `parent`, given by its changes. */
  offer(parent: number, changes: Int32Array, count: number): void {
    for (let i = 0; i < count; i += 2) {
      if (changes[i + 1] >>> this.layout.widths[changes[i]] !== 0) this.widen(changes[i], changes[i + 1])
    }
    const { layout, batch } = this
    const { words } = layout
    const page = this.table.pages[parent >>> PAGE_BITS]
    const from = (parent & (PAGE - 1)) * words
    const at = 2 + batch[0] * (1 + words)
    batch[at - 1] = parent
    for (let i = 0; i < words; i++) batch[at + i] = page[from + i]
    for (let i = 0; i < count; i += 2) layout.write(batch, at, changes[i], changes[i + 1])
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
    const { batch, queue, table } = this
    const sent = queue?.send(batch, this.size) === true
    const inFlight = queue?.inFlight ?? 0
    this.catchUp(inFlight)
    if (!sent) this.size = insertBatch(table, batch, this.size, this.options.onStored)
    batch[0] = 0
    const capacity = table.entries.length
    if (this.size + (inFlight + 1) * BATCH <= MAX_LOAD * capacity) return
    this.catchUp(0)
    if (this.size + BATCH <= MAX_LOAD * capacity) return
    const layout = this.layout.scattered ? new Layout(this.layout.widths) : this.layout
    this.rebuild(layout, capacity * (capacity < SMALL_CAPACITY ? 4 : 2))
  }

  private widen(slot: number, id: number): void {
    const width = 32 - Math.clz32(id)
    if (this.layout.widen(slot, width)) return
    this.flush()
    this.rebuild(new Layout(this.layout.widths.with(slot, width)), this.table.entries.length)
  }

  /** Moves to a new table, and perhaps a new layout. Everything that was offered must have been stored. */
  private rebuild(layout: Layout, capacity: number): void {
    const { budget, parallel, onStored } = this.options
    const { words } = layout
    const bytes = 4 * capacity + (layout === this.layout ? 0 : 4 * this.size * words)
    if (capacity >= SMALL_CAPACITY && !budget.affords(bytes)) throw new LimitReached(budget.exhausted)
    this.queue?.close()
    this.queue = undefined
    const pages = extended(layout === this.layout ? this.table.pages : [], capacity, words)
    if (layout !== this.layout) this.repack(layout, pages)
    this.layout = layout
    this.batch = new Int32Array(batchLength(words))
    this.table = { words, pages, parents: extended(this.table.parents, capacity, 1), entries: sharedInts(capacity) }
    reindex(this.table, this.size)
    if (!parallel || onStored !== undefined || capacity < PARALLEL_CAPACITY) return
    this.queue = new BatchQueue(this.table)
    host.startStoreWorker(this.queue.shared)
  }

  private repack(layout: Layout, pages: ReadonlyArray<Int32Array>): void {
    const state = newState()
    for (let index = 0; index < this.size; index++) {
      this.load(index, state)
      layout.pack(pages[index >>> PAGE_BITS], (index & (PAGE - 1)) * layout.words, state)
    }
  }
}
