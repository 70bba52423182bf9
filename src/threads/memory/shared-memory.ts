import type { Cell } from "../../kernel/index.ts"
import { type Access, storedBy, UNCHANGED } from "../../tasks/index.ts"
import { copy } from "../../values/index.ts"
import { Directory, MAX_REGISTERS, newDirectory } from "./directory.ts"
import { Heap, LINE, newHeap } from "./heap.ts"
import { decode, encode } from "./wire.ts"

export interface MemoryBuffers {
  readonly directory: SharedArrayBuffer
  readonly registers: SharedArrayBuffer
  readonly heap: SharedArrayBuffer
  /** The number of threads that use them. */
  readonly threads: number
}

export const newMemory = (threads: number, megabytes: number): MemoryBuffers => ({
  directory: newDirectory(),
  registers: new SharedArrayBuffer(4 * LINE * MAX_REGISTERS),
  heap: newHeap(megabytes),
  threads,
})

/** Word 0 is the initial value, and words 2, 4, 6 and 8 are these. */
const CONSTANTS: ReadonlyArray<unknown> = [null, undefined, false, true]

const isBlock = (word: number): boolean => (word & 1) === 0 && word > 2 * CONSTANTS.length

/**
 * Atomic registers for one thread. A register is a single word: an odd one is a 31-bit integer, a small even one is a
 * constant, and any other points to an immutable block. So every write is one atomic store, whatever its value.
 */
export class SharedMemory {
  private readonly directory: Directory
  private readonly words: Int32Array
  private readonly heap: Heap
  private latest: Cell | undefined
  private latestAt = 0
  private linked = 0

  constructor({ directory, registers, heap, threads }: MemoryBuffers, thread: number) {
    this.directory = new Directory(directory)
    this.words = new Int32Array(registers)
    this.heap = new Heap(heap, this.words, thread, threads)
  }

  /** Gives every register its initial value. No other thread may be running, and each must then call `forget`. */
  clear(): void {
    for (let number = this.directory.count - 1; number >= 0; number--) this.words[LINE * number] = 0
    this.heap.clear()
  }

  forget(): void {
    this.heap.forget()
  }

  read(cell: Cell): unknown {
    return this.valueOf(this.load(this.addressOf(cell)), cell)
  }

  write(cell: Cell, value: unknown): void {
    const at = this.addressOf(cell)
    Atomics.store(this.words, at, this.wordOf(value, cell, at))
  }

  /** Does a read-modify-write, and gives the value it found. It retries only if another thread has written. */
  modify(access: Access, process: number): unknown {
    const { cell } = access
    const at = this.addressOf(cell)
    for (;;) {
      const word = this.load(at)
      const found = this.valueOf(word, cell)
      const stored = storedBy(access, found, process)
      if (stored === UNCHANGED || Atomics.compareExchange(this.words, at, word, this.wordOf(stored, cell, at)) === word)
        return found
    }
  }

  /** The first half of a read-modify-write. No other register may be read before the second. */
  readLinked(cell: Cell): unknown {
    this.linked = this.load(this.addressOf(cell))
    return this.valueOf(this.linked, cell)
  }

  /** The second half. It gives false, and stores nothing, if the register no longer holds what was read. */
  writeLinked(cell: Cell, value: unknown): boolean {
    const at = this.addressOf(cell)
    return Atomics.compareExchange(this.words, at, this.linked, this.wordOf(value, cell, at)) === this.linked
  }

  private addressOf(cell: Cell): number {
    if (cell !== this.latest) {
      this.latestAt = LINE * this.directory.numberOf(cell)
      this.latest = cell
    }
    return this.latestAt
  }

  /** If the word points to a block, that block stays as it is until this thread's next load. */
  private load(at: number): number {
    let word = Atomics.load(this.words, at)
    while (isBlock(word)) {
      this.heap.protect(word)
      const again = Atomics.load(this.words, at)
      if (again === word) break
      word = again
    }
    return word
  }

  private valueOf(word: number, cell: Cell): unknown {
    if ((word & 1) === 1) return word >> 1
    if (word === 0) return copy(cell.initial)
    return isBlock(word) ? decode(this.heap.read(word), cell.schema) : CONSTANTS[word / 2 - 1]
  }

  private wordOf(value: unknown, cell: Cell, at: number): number {
    if (typeof value === "number" && value === (value << 1) >> 1 && (value !== 0 || 1 / value > 0))
      return (value << 1) | 1
    const constant = CONSTANTS.indexOf(value)
    return constant >= 0 ? 2 * (constant + 1) : this.heap.write(encode(value, cell.schema), at)
  }
}
