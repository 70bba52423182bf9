import { range } from "../../../base/index.ts"
import { MAX_PROCESSES } from "../../../dsl/index.ts"
import type { LinkLimits } from "../assumptions.ts"
import { LimitReached, MAX_SLOTS, NEWEST_RANK } from "../limits.ts"
import {
  FIRST_INITIAL,
  FIRST_ITEM,
  FIRST_NODE,
  NAME_COUNT,
  NEWEST,
  PER_SORT,
  type Renaming,
  SORT_BITS,
} from "../names.ts"
import { tooMany } from "./heaps.ts"
import type { LocalState } from "./local-state.ts"
import type { Monitors } from "./monitors.ts"
import type { Slots, State } from "./slots.ts"

/** Sets of processes that are interchangeable. */
export type Groups = ReadonlyArray<ReadonlyArray<number>>

const UNNAMED = -1

/**
 * Gives a state the one form that it shares with those that differ from it only in names, in garbage, or in which of
 * some interchangeable processes is which. Stamps are numbered by their order, and items and nodes as they are reached:
 * from the registers first, and then from the tasks.
 *
 * Links are followed from registers without limit. From anything else, and from a freed node, they are followed only to a
 * depth, and a link beyond it to a node that is not kept anyway is forgotten. At first all the fields of a freed node
 * are forgotten too. That loses nothing until such a field is read.
 *
 * The form depends on the state alone, and not on what the search has learned since, so that a path can be found again.
 */
export class CanonicalForm {
  /** What the last state's names became: UNNAMED for those that were dropped. */
  readonly to: Renaming = new Int32Array(NAME_COUNT).fill(UNNAMED)
  /** The place that each process of the last state came from. */
  readonly order: Array<number>
  /** The most items, and nodes of each heap, that a state has had, by sort. */
  readonly most = new Int32Array(FIRST_INITIAL / PER_SORT)
  /** The items and nodes that have been reached, and how many of them have had their links followed. */
  private readonly reached = new Int32Array(NAME_COUNT)
  count = 0
  private followed = 0
  private readonly ids = new Int32Array(MAX_PROCESSES)
  private readonly counts = new Int32Array(FIRST_INITIAL / PER_SORT)
  /**
   * A slot that is found after a node has first hung from an initial one is no root while it has its first value. Earlier
   * states held that value too, and were not followed from there.
   */
  private lateSlots = MAX_SLOTS
  private readonly slots: Slots
  private readonly monitors: Monitors
  private readonly groups: Groups
  private readonly links: LinkLimits
  /** The freed nodes that registers lead to. */
  private readonly postponed: Array<number> = []

  constructor(slots: Slots, monitors: Monitors, groups: Groups, links: LinkLimits) {
    this.slots = slots
    this.monitors = monitors
    this.groups = groups
    this.links = links
    this.order = range(slots.tasks.length)
  }

  /** Puts the form of `state` into `form`. It changes `state`. */
  run(state: State, form: State, isStamped: boolean, hasReferences: boolean): void {
    const { registers, holders } = this.slots
    this.reset()
    if (hasReferences) {
      if (!this.links.keepsFreed) this.forgetFreed(state)
      for (let i = 0; i < registers.length; i++) this.reachFrom(state, registers[i])
      this.follow(state, Number.POSITIVE_INFINITY, this.postponed)
    }
    if (this.groups.length > 0) this.sortProcesses(state)
    if (hasReferences) this.reachFromHolders(state)
    if (isStamped) this.numberStamps(state)
    for (let i = 0; i < registers.length; i++) form[registers[i]] = this.renamedAt(state, registers[i])
    for (let i = 0; i < holders.length; i++) form[holders[i]] = this.renamedAt(state, holders[i])
    if (hasReferences) this.moveNodes(state, form)
  }

  /** Whether anything but the task in `slot` could come to a node: by links, or by reusing it or one that leads to it. */
  isShared(state: State, name: number, slot: number): boolean {
    const { registers, holders, heaps } = this.slots
    this.reset()
    for (let i = 0; i < registers.length; i++) this.reachFrom(state, registers[i])
    for (let i = 0; i < holders.length; i++) if (holders[i] !== slot) this.reachAll(state, holders[i])
    for (const heap of heaps.all)
      for (const other of heap.nodes)
        if (other >= FIRST_INITIAL || state[heaps.freedSlot(other)] === 1) this.reach(other)
    this.follow(state, Number.POSITIVE_INFINITY)
    return this.to[name] !== UNNAMED
  }

  private renamedAt(state: State, slot: number): number {
    const id = state[slot]
    const names = this.slots.namesAt[slot][id]
    for (let i = 0; i < names.length; i++)
      if (this.to[names[i]] !== names[i]) return this.slots.dictionaries[slot].rename(id, this.to)
    return id
  }

  private reset(): void {
    const { to, reached, counts } = this
    for (let i = 0; i < this.count; i++) {
      to[reached[i]] = UNNAMED
      if (reached[i] < FIRST_INITIAL) counts[reached[i] >> SORT_BITS] = 0
    }
    this.count = this.followed = 0
    if (this.postponed.length > 0) this.postponed.length = 0
  }

  private reach(name: number): void {
    if (name < FIRST_ITEM || this.to[name] !== UNNAMED) return
    const sort = name >> SORT_BITS
    this.reached[this.count++] = name
    this.to[name] = name >= FIRST_INITIAL ? name : (sort << SORT_BITS) + this.counts[sort]++
    if (name >= FIRST_INITIAL || this.counts[sort] <= this.most[sort]) return
    if (this.counts[sort] > NEWEST) throw tooMany(this.slots.heaps.describe(sort))
    this.most[sort] = this.counts[sort]
  }

  private reachAll(state: State, slot: number): void {
    const names = this.slots.namesAt[slot][state[slot]]
    for (let i = 0; i < names.length; i++) if (this.to[names[i]] === UNNAMED) this.reach(names[i])
  }

  /** The same for a register or a field, which may lead to initial nodes too. */
  private reachFrom(state: State, slot: number): void {
    this.reachAll(state, slot)
    const anchors = this.slots.anchorsAt[slot][state[slot]]
    if (anchors.length === 0 || (state[slot] === 0 && slot >= this.lateSlots)) return
    for (let i = 0; i < anchors.length; i++) this.reach(this.slots.heaps.knownName(anchors[i]) ?? 0)
  }

  /** Follows the links of the nodes that have been reached, and of those that they lead to, for so many links. */
  private follow(state: State, depth: number, freed?: Array<number>): void {
    const { first, width } = this.slots.heaps
    for (let left = depth; left > 0 && this.followed < this.count; left--) {
      for (const end = this.count; this.followed < end; this.followed++) {
        const name = this.reached[this.followed]
        if (name < FIRST_NODE) continue
        if (freed !== undefined && state[first[name] + width[name]] === 1) freed.push(name)
        else this.reachFields(state, name)
      }
    }
  }

  private reachFields(state: State, name: number): void {
    const { first, width } = this.slots.heaps
    for (let i = 0; i < width[name]; i++) this.reachFrom(state, first[name] + i)
  }

  private forgetFreed(state: State): void {
    const { heaps } = this.slots
    for (const { nodes } of heaps.all) {
      for (let i = 0; i < nodes.length; i++) {
        const freed = heaps.freedSlot(nodes[i])
        if (state[freed] !== 1) continue
        for (let slot = heaps.first[nodes[i]]; slot < freed; slot++)
          state[slot] = this.slots.valuesAt(slot).forgotten(true)
      }
    }
  }

  private reachFromHolders(state: State): void {
    const { dictionaries, holders, heaps } = this.slots
    const { running } = this.monitors
    // A monitor's items come last, since the order in which it lists them is no part of what it means.
    for (let i = 0; i < holders.length; i++) {
      const slot = holders[i]
      const names = this.slots.namesAt[slot][state[slot]]
      const isMonitor = running.length > 0 && slot >= running[0].slot && slot < running[0].slot + running.length
      for (let k = 0; k < names.length; k++) if (!isMonitor || names[k] >= FIRST_NODE) this.reach(names[k])
    }
    for (let name = FIRST_INITIAL; name < FIRST_INITIAL + heaps.initial.length; name++) {
      this.reach(name)
      for (let i = 0; this.lateSlots === MAX_SLOTS && i < heaps.width[name]; i++)
        if (state[heaps.first[name] + i] !== 0) this.lateSlots = dictionaries.length
    }
    while (this.postponed.length > 0) this.reachFields(state, this.postponed.pop() as number)
    this.follow(state, this.links.depth)
    for (const end = this.count; this.followed < end; this.followed++) {
      const name = this.reached[this.followed]
      for (let i = 0; i < heaps.width[name]; i++) this.keepOrForget(state, heaps.first[name] + i)
    }
    for (const { table, slot } of running) state[slot] = table.withoutLost?.(state[slot], this.to) ?? state[slot]
    for (let i = 0; i < running.length; i++) this.reachAll(state, running[i].slot)
  }

  private keepOrForget(state: State, slot: number): void {
    const names = this.slots.namesAt[slot][state[slot]]
    for (let i = 0; i < names.length; i++)
      if (names[i] >= FIRST_NODE && this.to[names[i]] === UNNAMED)
        state[slot] = this.slots.valuesAt(slot).forgotten(false)
    this.reachAll(state, slot)
  }

  private numberStamps(state: State): void {
    const { dictionaries, registers, holders, heaps } = this.slots
    let live = 0
    for (let i = 0; i < registers.length; i++) live |= dictionaries[registers[i]].masks[state[registers[i]]]
    for (let i = 0; i < holders.length; i++) live |= dictionaries[holders[i]].masks[state[holders[i]]]
    for (let i = 0; i < this.count; i++) {
      const name = this.reached[i]
      for (let slot = heaps.first[name]; slot < heaps.freedSlot(name); slot++)
        live |= dictionaries[slot].masks[state[slot]]
    }
    if (live === 2 ** (NEWEST_RANK + 1) - 1) throw new LimitReached(`over ${NEWEST_RANK} stamps are alive at once`)
    for (let rank = 0, next = 0; rank <= NEWEST_RANK; rank++) this.to[rank] = (live >>> rank) & 1 ? next++ : UNNAMED
  }

  private moveNodes(state: State, form: State): void {
    const { heaps } = this.slots
    const { to, reached } = this
    for (let i = 0; i < heaps.slotList.length; i++) form[heaps.slotList[i]] = 0
    for (let i = 0; i < this.count; i++) {
      const name = reached[i]
      if (name < FIRST_NODE) continue
      const from = heaps.first[name]
      const onto = heaps.firstOf(to[name])
      for (let k = heaps.width[name]; k >= 0; k--) form[onto + k] = this.renamedAt(state, from + k)
    }
  }

  /** Sorts each group by what does not depend on who is who. Ties may leave one state two forms, which costs only time. */
  private sortProcesses(state: State): void {
    const { order } = this
    let hasMoved = false
    for (const group of this.groups) {
      for (let i = 0; i < group.length; i++) {
        const process = group[i]
        let j = i
        for (; j > 0 && this.compare(state, order[group[j - 1]], process) > 0; j--)
          order[group[j]] = order[group[j - 1]]
        order[group[j]] = process
        hasMoved ||= j < i
      }
    }
    if (!hasMoved) return
    const { ids } = this
    for (let place = 0; place < order.length; place++) ids[place] = state[order[place]]
    for (let place = 0; place < order.length; place++) state[place] = ids[place]
    for (const { table, slot } of this.monitors.running) state[slot] = table.permute?.(state[slot], order) as number
  }

  private compare(state: State, one: number, other: number): number {
    const { locals } = this.slots.tasks[one].table
    const left = locals[state[one]] as LocalState
    const right = locals[state[other]] as LocalState
    let difference = left.shape.id - right.shape.id
    for (let i = 0; difference === 0 && i < left.names.length; i++) {
      const a = left.names[i]
      const b = right.names[i]
      difference = a < FIRST_ITEM ? a - b : this.to[a] - this.to[b]
    }
    const { running } = this.monitors
    for (let i = 0; difference === 0 && i < running.length; i++) {
      const { table, slot } = running[i]
      difference = (table.weightOf?.(state[slot], one) ?? 0) - (table.weightOf?.(state[slot], other) ?? 0)
    }
    return difference
  }
}
