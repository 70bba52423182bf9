// Carries batches to a second thread, which stores them while this one makes more. There is one queue and one inserter,
// so states get the very numbers that they would get on one thread.

import { batchLength, insertBatch, type StateTable, sharedInts } from "./state-table.ts"

const RING = 128
/** The words of `control`, a cache line apart. SENT is -1 until the worker is ready, and -2 once it has gone. */
const [SENT, DONE, SIZE] = [0, 16, 17]
const [NOT_READY, GONE] = [-1, -2]
const SPINS = 20_000
/** Nobody has to stop the worker: it leaves by itself when the search has ended or been abandoned. */
const IDLE_MS = 1000

export interface SharedQueue {
  readonly table: StateTable
  readonly ring: ReadonlyArray<Int32Array>
  readonly control: Int32Array
}

/** Waits for a word to differ from `value`. Gives false if it has not in time. */
const changes = (control: Int32Array, word: number, value: number): boolean => {
  for (let spins = 0; spins < SPINS; spins++) if (Atomics.load(control, word) !== value) return true
  return Atomics.wait(control, word, value, IDLE_MS) !== "timed-out"
}

/** The worker's side: stores each batch that is sent, in order. */
export const serve = ({ table, ring, control }: SharedQueue): void => {
  if (Atomics.compareExchange(control, SENT, NOT_READY, 0) !== NOT_READY) return
  for (let done = 0; ; ) {
    if (!changes(control, SENT, done)) Atomics.compareExchange(control, SENT, done, GONE)
    const sent = Atomics.load(control, SENT)
    if (sent === GONE) return
    for (; done < sent; done++) {
      Atomics.store(control, SIZE, insertBatch(table, ring[done % RING], Atomics.load(control, SIZE)))
      Atomics.store(control, DONE, done + 1)
    }
    Atomics.notify(control, DONE)
  }
}

export class BatchQueue {
  readonly shared: SharedQueue
  private sent = 0

  constructor(table: StateTable) {
    const ring = Array.from({ length: RING }, () => sharedInts(batchLength(table.stride)))
    this.shared = { table, ring, control: sharedInts(2 * DONE).fill(NOT_READY, SENT, SENT + 1) }
  }

  /** The batches that have been sent and not yet stored. */
  get inFlight(): number {
    return this.sent - Atomics.load(this.shared.control, DONE)
  }

  /** The size of the table, as far as the worker has got. It is 0 before the first batch. */
  get size(): number {
    return Atomics.load(this.shared.control, SIZE)
  }

  /** Gives false if there is no worker to take the batch. Nothing is then in flight. */
  send(batch: Int32Array, size: number): boolean {
    const { ring, control } = this.shared
    if (Atomics.load(control, SENT) < 0) return false
    if (this.sent === 0) Atomics.store(control, SIZE, size)
    this.drain(RING - 1)
    ring[this.sent % RING].set(batch)
    if (Atomics.compareExchange(control, SENT, this.sent, this.sent + 1) !== this.sent) return false
    this.sent++
    Atomics.notify(control, SENT)
    return true
  }

  /** Waits until at most `left` batches are in flight. */
  drain(left = 0): void {
    const { control } = this.shared
    for (let done = Atomics.load(control, DONE); this.sent - done > left; done = Atomics.load(control, DONE))
      changes(control, DONE, done)
  }

  close(): void {
    this.drain()
    Atomics.store(this.shared.control, SENT, GONE)
    Atomics.notify(this.shared.control, SENT)
  }
}
