import { drawsStamp, isAccess } from "../../shared/index.ts"
import { MAX_SLOTS } from "../limits.ts"
import type { Slots } from "../product/index.ts"
import type { Automaton, Shape } from "../unfolding/index.ts"

export const READS = 1
export const WRITES = 2

/** Drawing a stamp counts as writing this slot, which as a process's slot is never a register's. */
export const STAMP_SOURCE = 0

/** A `free` counts as writing this one, and an `alloc` as reading it. */
export const FREED_NODES: number = MAX_SLOTS

/** For each shape of an automaton, the families of the slots that it may yet touch, as far as the automaton is known. */
export class Footprints {
  /** Counts the times a footprint has grown. */
  version = 0
  private readonly automaton: Automaton
  private readonly slots: Slots
  /** By slot, then by shape. */
  private readonly flags: Array<Uint8Array | undefined> = []
  private readonly touched: Array<number> = []
  private readonly predecessors: Array<Array<number>> = []
  private edgesSeen = 0

  constructor(automaton: Automaton, slots: Slots) {
    this.automaton = automaton
    this.slots = slots
  }

  ahead(shape: number, slot: number): number {
    const flags = this.flags[slot]
    return flags === undefined || shape >= flags.length ? 0 : flags[shape]
  }

  /** Takes in what the automaton has learned since the last call. */
  update(): void {
    const { shapes, edges } = this.automaton
    if (this.edgesSeen === edges.length) return
    for (let id = this.predecessors.length; id < shapes.length; id++) {
      this.predecessors.push([])
      this.markOwn(shapes[id])
    }
    for (const edge of edges.slice(this.edgesSeen)) {
      if (edge.from === undefined) continue
      for (const { shape } of [edge, ...edge.spawned]) {
        this.predecessors[shape.id].push(edge.from.id)
        for (const slot of this.touched) this.mark(edge.from.id, slot, this.ahead(shape.id, slot))
      }
    }
    this.edgesSeen = edges.length
  }

  private markOwn({ id, request }: Shape): void {
    if (drawsStamp(request)) this.mark(id, STAMP_SOURCE, WRITES)
    if (request.kind === "alloc") this.mark(id, FREED_NODES, READS)
    if (!isAccess(request)) return
    if (request.kind === "free") this.mark(id, FREED_NODES, WRITES)
    this.mark(
      id,
      this.slots.familyOf(request.cell),
      request.kind === "read" || request.kind === "snapshot" ? READS : WRITES,
    )
  }

  private mark(shape: number, slot: number, flag: number): void {
    if ((this.ahead(shape, slot) & flag) === flag) return
    const flags = this.flagsOf(slot)
    this.version++
    for (const stack = [shape]; stack.length > 0; ) {
      const id = stack.pop() as number
      if ((flags[id] & flag) === flag) continue
      flags[id] |= flag
      for (const predecessor of this.predecessors[id]) stack.push(predecessor)
    }
  }

  private flagsOf(slot: number): Uint8Array {
    const old = this.flags[slot]
    const count = this.automaton.shapes.length
    if (old !== undefined && old.length >= count) return old
    if (old === undefined) this.touched.push(slot)
    while (this.flags.length <= slot) this.flags.push(undefined)
    const flags = new Uint8Array(2 * count)
    flags.set(old ?? [])
    this.flags[slot] = flags
    return flags
  }
}
