import { Misuse } from "../../../base/index.ts"

/** Words that different threads write are kept a cache line apart. */
export const LINE = 16

export const SMALLEST_BLOCK = 64
const SWEEP_SLACK = 1 << 16
const TOP = 0

export const newBlocks = (megabytes: number): SharedArrayBuffer => new SharedArrayBuffer(megabytes * 2 ** 20)

interface Block {
  readonly offset: number
  readonly size: number
  /** The index of the only register word that may ever point to it. */
  readonly home: number
}

/**
 * Immutable blocks of text in shared memory, named by their byte offset. Each thread reuses only the blocks that it
 * allocated, once no register points to one and no thread's hazard pointer does. A thread that stops for good
 * therefore pins its own blocks and one more, and holds nobody up.
 */
export class Blocks {
  private readonly words: Int32Array
  private readonly bytes: Buffer
  private readonly registers: Int32Array
  private readonly thread: number
  private readonly threads: number
  private used: Array<Block> = []
  private readonly free = new Map<number, Array<number>>()
  private usedBytes = 0
  private sweepAt = SWEEP_SLACK

  constructor(buffer: SharedArrayBuffer, registers: Int32Array, thread: number, threads: number) {
    this.words = new Int32Array(buffer)
    this.bytes = Buffer.from(buffer)
    this.registers = registers
    this.thread = thread
    this.threads = threads
  }

  /** Frees everything. One thread does this while the others are idle, and they then call `forget`. */
  clear(): void {
    Atomics.store(this.words, TOP, 0)
  }

  forget(): void {
    this.used = []
    this.free.clear()
    this.usedBytes = 0
    this.sweepAt = SWEEP_SLACK
  }

  /** Keeps a block from being reused, provided that its register is then seen still to point to it. */
  protect(offset: number): void {
    Atomics.store(this.words, LINE * (1 + this.thread), offset)
  }

  read(offset: number): string {
    return this.bytes.toString("utf8", offset + 4, offset + 4 + this.words[offset >> 2])
  }

  write(text: string, home: number): number {
    const length = Buffer.byteLength(text)
    const size = Math.max(SMALLEST_BLOCK, 2 ** Math.ceil(Math.log2(length + 4)))
    if (this.usedBytes + size > this.sweepAt) this.sweep()
    const offset = this.free.get(size)?.pop() ?? this.allocate(size)
    this.used.push({ offset, size, home })
    this.usedBytes += size
    this.words[offset >> 2] = length
    this.bytes.write(text, offset + 4)
    return offset
  }

  private allocate(size: number): number {
    const fits = size <= this.bytes.length
    const offset =
      4 * LINE * (1 + this.threads) + (fits ? Atomics.add(this.words, TOP, size / SMALLEST_BLOCK) * SMALLEST_BLOCK : 0)
    if (offset + size <= this.bytes.length) return offset
    throw new Misuse(
      `the values in registers need more than ${this.bytes.length / 2 ** 20} MB of shared storage; raise maxStorage`,
    )
  }

  /** Registers are looked at before hazards: a reader that protects a block after that finds its register changed. */
  private sweep(): void {
    const unlinked = new Set(this.used.filter(({ offset, home }) => Atomics.load(this.registers, home) !== offset))
    const hazards = Array.from({ length: this.threads }, (_, thread) => Atomics.load(this.words, LINE * (1 + thread)))
    this.used = this.used.filter((block) => {
      if (!unlinked.has(block) || hazards.includes(block.offset)) return true
      if (!this.free.has(block.size)) this.free.set(block.size, [])
      this.free.get(block.size)?.push(block.offset)
      this.usedBytes -= block.size
      return false
    })
    this.sweepAt = 2 * this.usedBytes + SWEEP_SLACK
  }
}
