import { Misuse, type Opaque, opaque } from "../../../base/index.ts"
import type { HeapType } from "../../../dsl/index.ts"
import { LINE } from "./blocks.ts"

/** The words of the table's head, and then of each node. BLOCK is a register, whose block has all the node's fields. */
const [CURSOR, TOP, MADE, EPOCH, COLLECTOR, LIVE] = [0, 1, 2, 3, 4, 5]
const [BLOCK, HOLDERS, RELEASED, MARK] = [0, 1, 2, 3]
const WORDS = 4

/** A thread tidies up after at least this many nodes have been made, by anyone. */
const MIN_PERIOD = 8192
const POINTER = /"node",(\d+),(\d+),("(?:[^"\\]|\\.)*#\d+")/g

export const hasPointers = (text: string): boolean => text.includes('"node",')

export const nodeWords = (count: number): number => LINE + WORDS * count

/**
 * The nodes in shared memory, with a collector that holds nobody up.
 *
 * A thread counts itself among a node's holders for as long as it has a JavaScript object for it. So its roots can be
 * seen at any moment, even if it has stopped. Only a holder can make a new link to a node. A collection therefore takes
 * as a root each node that has been held since it began, and ends when a whole pass finds no new one. Whoever is
 * due for it collects, unless another thread is at it.
 */
export class Nodes {
  private readonly words: Int32Array
  private readonly base: number
  /** By a pointer's text. */
  private readonly held = new Map<string, { readonly place: number; node: WeakRef<Opaque> }>()
  private tidiedAt = 0

  constructor(words: Int32Array, base: number) {
    this.words = words
    this.base = base
  }

  get isDue(): boolean {
    const { words, base } = this
    return words[base + MADE] - this.tidiedAt > Math.max(MIN_PERIOD, words[base + LIVE] / 2)
  }

  /** Frees everything. One thread does this while the others are idle, and they then call `forget`. */
  clear(): void {
    this.words.fill(0, this.base, this.addressOf(this.words[this.base + TOP]))
  }

  forget(): void {
    this.held.clear()
    this.tidiedAt = 0
  }

  addressOf(place: number): number {
    return this.base + LINE + WORDS * place + BLOCK
  }

  /** A node with no block yet. */
  make({ key }: HeapType): Opaque {
    const { words, base } = this
    for (;;) {
      const place = Atomics.add(words, base + CURSOR, 1)
      const at = this.addressOf(place)
      if (at >= words.length) throw new Misuse("the nodes need more shared storage; raise maxStorage")
      if (Atomics.load(words, at + MARK) !== 0) continue
      this.raise(base + TOP, place + 1)
      Atomics.add(words, at + HOLDERS, 1)
      if (Atomics.compareExchange(words, at + MARK, 0, this.epoch) !== 0) {
        this.release(place)
        continue
      }
      const node = opaque("node", (Atomics.add(words, base + MADE, 1) >>> 0) + 1, place, key)
      this.held.set(`${node.rank} ${place}`, { place, node: new WeakRef(node) })
      return node
    }
  }

  /** Holds the nodes that a text points to. If it gives true, one is new, and good only if the text is still in place. */
  hold(text: string): boolean {
    if (!hasPointers(text)) return false
    let isNew = false
    for (const [, serial, place, key] of text.matchAll(POINTER)) {
      const known = this.held.get(`${serial} ${place}`)
      if (known?.node.deref() !== undefined) continue
      const node = new WeakRef(opaque("node", +serial, +place, JSON.parse(key)))
      if (known === undefined) Atomics.add(this.words, this.addressOf(+place) + HOLDERS, 1)
      this.held.set(`${serial} ${place}`, { place: +place, node })
      isNew ||= known === undefined
    }
    return isNew
  }

  /** Lets go of the nodes that JavaScript has collected, and of those that `keeps` does not want. */
  letGo(keeps: (node: Opaque) => boolean): void {
    for (const [key, { place, node }] of this.held) {
      const alive = node.deref()
      if (alive !== undefined && keeps(alive)) continue
      this.held.delete(key)
      this.release(place)
    }
  }

  /** `textAt` gives the block that a word points to, and `roots` the words of the registers. */
  collect(roots: () => ReadonlyArray<number>, textAt: (address: number) => string): void {
    const { words, base } = this
    this.tidiedAt = Atomics.load(words, base + MADE)
    if (Atomics.compareExchange(words, base + COLLECTOR, 0, 1) !== 0) return
    const epoch = Atomics.add(words, base + EPOCH, 1) + 2
    const isWhite = (at: number) => ![0, epoch].includes(Atomics.load(words, at + MARK))
    const wasHeld = (at: number) =>
      Atomics.load(words, at + HOLDERS) > 0 || Atomics.load(words, at + RELEASED) === epoch
    const pending = [...roots()]
    let live = 0
    const mark = (at: number): void => {
      if (!isWhite(at)) return
      Atomics.store(words, at + MARK, epoch)
      pending.push(at)
      live++
    }
    const forEachWhite = (visit: (at: number) => void): void => {
      for (let at = this.addressOf(Atomics.load(words, base + TOP) - 1); at >= this.addressOf(0); at -= WORDS)
        if (isWhite(at)) visit(at)
    }
    do {
      for (let at = pending.pop(); at !== undefined; at = pending.pop())
        for (const [, , place] of textAt(at).matchAll(POINTER)) mark(this.addressOf(+place))
      forEachWhite((at) => wasHeld(at) && mark(at))
    } while (pending.length > 0)
    forEachWhite((at) => {
      // It may have been made just now, by a thread that read the epoch long ago.
      if (wasHeld(at)) return
      Atomics.store(words, at + BLOCK, 0)
      Atomics.store(words, at + MARK, 0)
    })
    Atomics.store(words, base + LIVE, live)
    Atomics.store(words, base + CURSOR, 0)
    Atomics.store(words, base + COLLECTOR, 0)
  }

  /** Counts collections, from 1. */
  get epoch(): number {
    return Atomics.load(this.words, this.base + EPOCH) + 1
  }

  private release(place: number): void {
    this.raise(this.addressOf(place) + RELEASED, this.epoch)
    Atomics.sub(this.words, this.addressOf(place) + HOLDERS, 1)
  }

  private raise(at: number, to: number): void {
    for (let seen = Atomics.load(this.words, at); seen < to; seen = Atomics.load(this.words, at))
      Atomics.compareExchange(this.words, at, seen, to)
  }
}
