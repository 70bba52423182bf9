// For each shape of an automaton, the families of the slots that it may yet touch, as far as the automaton is known. A
// footprint only grows.

import { type Resource, stepKindOf } from "../../../base/index.ts"
import type { Access } from "../../shared/index.ts"
import { MAX_SLOTS } from "../limits.ts"
import type { Slots } from "../product/index.ts"
import type { Automaton, Shape } from "../unfolding/index.ts"

export const READS = 1
export const WRITES = 2

/**
 * The slot that stands for each resource but a cell. A process's slot is never a register's. A step on a resource that has
 * none is never explored alone, and the requests within an `atomically` leave footprints of their own.
 */
export const SLOTS = {
  stamps: 0,
  "freed nodes": MAX_SLOTS,
  "all cells": undefined,
  replies: undefined,
  "room in the object": undefined,
} as const satisfies Record<Exclude<Resource, "cell">, number | undefined>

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
    const { reads, writes } = stepKindOf(request)
    for (const resource of new Set([...writes, ...reads])) {
      const slot = resource === "cell" ? this.slots.familyOf((request as Access).cell) : SLOTS[resource]
      if (slot !== undefined) this.mark(id, slot, writes.includes(resource) ? WRITES : READS)
    }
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
