// Linearizability as a monitor, whose state is the set of ways the calls so far could have been ordered. It forgets the
// history, so a program with cycles still has finitely many states. States of the spec, calls and outputs are all ids,
// and the spec runs once for each state and call.

import { PairMap, range, sameOutput } from "../../../base/index.ts"
import { type CallEvent, MAX_PROCESSES, outcomesAmong, type Partitions } from "../../../dsl/index.ts"
import { assertInTime, type ClaimOf, inProperty } from "../../shared/index.ts"
import { FIRST_ITEM, FIRST_NODE, type Names, NO_NAMES, type Renaming, union } from "../names.ts"
import { Dictionary } from "./dictionary.ts"
import { type Keeps, type MonitorTable, REJECTED } from "./monitor-table.ts"
import { ValueTable } from "./value-table.ts"

/** One way the calls so far could have been ordered: the object's state, and then the output owed to each open call. */
type Order = ReadonlyArray<number>

/** In place of the output of a call that has not taken effect. */
const PENDING = 0

/** In place of an output that no call can give any more. */
const NEVER_RETURNED = Symbol("never returned")

/** So many comparisons are remembered at a time. */
const MAX_COMPARED = 1 << 16

interface Entry {
  /** The open calls, by ascending caller. */
  readonly callers: ReadonlyArray<number>
  readonly calls: ReadonlyArray<number>
  readonly orders: ReadonlyArray<Order>
}

const hashOf = (numbers: ReadonlyArray<number>, start: number): number => {
  let hash = start
  for (let i = 0; i < numbers.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ numbers[i], 0x9e3779b1) + 1
  return hash >>> 2
}

const ascending = (left: Order, right: Order): number => {
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return left[i] - right[i]
  return 0
}

const haveSameCalls = (left: Entry, right: Entry): boolean =>
  left.calls.length === right.calls.length &&
  ascending(left.calls, right.calls) === 0 &&
  ascending(left.callers, right.callers) === 0

const allowsFewer = (few: Entry, many: Entry): boolean => {
  if (few.orders.length >= many.orders.length || !haveSameCalls(few, many)) return false
  let found = 0
  for (let i = 0; i < many.orders.length && found < few.orders.length; i++)
    if (ascending(few.orders[found], many.orders[i]) === 0) found++
  return found === few.orders.length
}

const areSorted = (orders: ReadonlyArray<Order>): boolean => {
  for (let i = 1; i < orders.length; i++) if (ascending(orders[i - 1], orders[i]) >= 0) return false
  return true
}

export class Linearizations extends Dictionary implements MonitorTable {
  private readonly claim: ClaimOf<"linearizable">
  private readonly keeps: Keeps
  private readonly entries: Array<Entry> = []
  private readonly byHash = new Map<number, number>()
  /** For each entry, a bit for each of its orders, by hash. */
  private readonly sketches: Array<number> = []
  private readonly compared = new PairMap()
  private readonly values = new ValueTable(Symbol("pending"))
  /** By state and then by call: next states and outputs, in pairs. */
  private readonly outcomes: Array<Map<number, ReadonlyArray<number>>> = []
  /** By state, and then by the order of the processes. */
  private readonly permuted: Array<Map<number | string, number> | undefined> = []
  /** By state and the items that are lost. */
  private readonly reduced = new Map<string, number>()

  constructor(claim: ClaimOf<"linearizable">, keeps: Keeps) {
    super()
    this.keeps = keeps
    this.claim = claim
    this.intern({ callers: [], calls: [], orders: [[this.values.intern([])]] })
    this.intern({ callers: [], calls: [], orders: [] })
  }

  override get variety(): number {
    return this.values.variety
  }

  step(id: number, { type, process, task, name, input, output }: CallEvent): number {
    if (id === REJECTED) return id
    const { callers, calls, orders } = this.entries[id]
    const caller = task * MAX_PROCESSES + process
    const at = callers.filter((other) => other < caller).length
    return inProperty(this.claim.name, () => {
      if (type === "call") {
        const opened = calls.toSpliced(at, 0, this.values.intern([name, input]))
        const all = this.closure(
          opened,
          orders.map((order) => order.toSpliced(1 + at, 0, PENDING)),
        )
        return this.intern({ callers: callers.toSpliced(at, 0, caller), calls: opened, orders: all })
      }
      const owed = [...new Set(orders.map((order) => order[1 + at]))]
      const right = owed.filter((each) => each !== PENDING && sameOutput(this.values.values[each], output))
      // Whatever could follow one of these orders is among them already.
      const fitting = orders.filter((order) => right.includes(order[1 + at])).map((order) => order.toSpliced(1 + at, 1))
      if (fitting.length === 0) return REJECTED
      return this.intern({ callers: callers.toSpliced(at, 1), calls: calls.toSpliced(at, 1), orders: fitting })
    })
  }

  /** Whether one state allows only orders that the other does, so that it rejects whatever the other will. */
  isStricter(one: number, other: number): boolean {
    if ((this.sketches[one] & ~this.sketches[other]) !== 0) return false
    if (one === REJECTED) return true
    const { compared, entries } = this
    const known = compared.get(one, other)
    if (known >= 0) return known === 1
    if (compared.size === MAX_COMPARED) compared.clear()
    return compared.set(one, other, Number(allowsFewer(entries[one], entries[other]))) === 1
  }

  permute(id: number, order: ReadonlyArray<number>): number {
    let key: number | string = 0
    if (order.length > 9) key = order.join()
    else for (let i = 0; i < order.length; i++) key = key * order.length + order[i]
    while (this.permuted.length <= id) this.permuted.push(undefined)
    this.permuted[id] ??= new Map()
    let permuted = this.permuted[id].get(key)
    if (permuted === undefined) {
      const { callers, calls, orders } = this.entries[id]
      const moved = callers.map((caller) => (caller < MAX_PROCESSES ? order.indexOf(caller) : caller))
      const from = range(moved.length).sort((a, b) => moved[a] - moved[b])
      permuted = this.intern({
        callers: from.map((i) => moved[i]),
        calls: from.map((i) => calls[i]),
        orders: orders.map((each) => [each[0], ...from.map((i) => each[1 + i])]),
      })
      this.permuted[id].set(key, permuted)
    }
    return permuted
  }

  weightOf(id: number, process: number): number {
    const { callers, orders } = this.entries[id]
    const at = 1 + callers.indexOf(process)
    let weight = 0
    if (at > 0)
      for (const order of orders) weight += order[at] === PENDING ? 0x10000 : this.values.names[order[at]].length
    return weight
  }

  /**
   * A read that stalls while others write could be owed any of the items since, and so would give states without end. Those
   * that the program no longer has, it can never return. The orders that owe one stay, since the call may never return.
   */
  withoutLost(id: number, to: Renaming): number {
    const isLost = (name: number) => name >= FIRST_ITEM && name < FIRST_NODE && to[name] < 0
    if (!this.names[id].some(isLost)) return id
    const key = `${id} ${this.names[id].filter(isLost)}`
    let reduced = this.reduced.get(key)
    if (reduced === undefined) {
      const { callers, calls, orders } = this.entries[id]
      const owed = (value: number, at: number) =>
        at > 0 && this.values.names[value].some(isLost) ? this.values.intern(NEVER_RETURNED) : value
      reduced = this.intern({ callers, calls, orders: orders.map((order) => order.map(owed)) })
      this.reduced.set(key, reduced)
    }
    return reduced
  }

  protected internRenamed(id: number, to: Renaming): number {
    const { callers, calls, orders } = this.entries[id]
    const rename = (value: number) => this.values.rename(value, to)
    return this.intern({ callers, calls: calls.map(rename), orders: orders.map((order) => order.map(rename)) })
  }

  /** Adds every order that lets more of the open calls take effect. */
  private closure(calls: ReadonlyArray<number>, orders: Array<Order>): Array<Order> {
    const seen = new Map(orders.map((order) => [hashOf(order, 0), order]))
    for (const order of orders) {
      for (let i = 0; i < calls.length; i++) {
        if (order[1 + i] !== PENDING) continue
        const outcomes = this.outcomesOf(order[0], calls[i])
        for (let k = 0; k < outcomes.length; k += 2) {
          const next = order.slice()
          next[0] = outcomes[k]
          next[1 + i] = outcomes[k + 1]
          // Two orders with one hash may be listed again, which does no harm.
          const twin = seen.get(hashOf(next, 0))
          if (twin !== undefined && ascending(twin, next) === 0) continue
          seen.set(hashOf(next, 0), next)
          orders.push(next)
        }
      }
      assertInTime()
    }
    return orders
  }

  private outcomesOf(state: number, call: number): ReadonlyArray<number> {
    this.outcomes[state] ??= new Map()
    let outcomes = this.outcomes[state].get(call)
    if (outcomes === undefined) {
      const { spec } = this.claim
      const { values } = this
      const [name, input] = values.values[call] as [string, unknown]
      assertInTime()
      outcomes = outcomesAmong(spec, values.values[state] as Partitions, name, input).flatMap(([next, output]) => [
        values.intern(next.map(([key, state]) => [key, this.keeps(state)])),
        values.intern(output ?? null),
      ])
      this.outcomes[state].set(call, outcomes)
    }
    return outcomes
  }

  private intern({ callers, calls, orders: given }: Entry): number {
    const orders = areSorted(given)
      ? given
      : given.toSorted(ascending).filter((order, i, all) => i === 0 || ascending(all[i - 1], order) !== 0)
    const entry = { callers, calls, orders }
    let [hash, sketch] = [hashOf(callers, hashOf(calls, 0)), 0]
    for (const order of orders) {
      hash = hashOf(order, hash)
      sketch |= 1 << (hashOf(order, 0) % 30)
    }
    for (let id = this.byHash.get(hash); id !== undefined; id = this.byHash.get(++hash)) {
      const other = this.entries[id]
      if (
        other.orders.length === orders.length &&
        haveSameCalls(other, entry) &&
        orders.every((order, i) => ascending(order, other.orders[i]) === 0)
      )
        return id
    }
    this.byHash.set(hash, this.size)
    this.entries.push(entry)
    this.sketches.push(sketch)
    return this.add(this.values.hasNames ? this.namesIn(entry) : NO_NAMES)
  }

  private namesIn({ calls, orders }: Entry): Names {
    const lists = new Set<Names>()
    for (const values of [calls, ...orders])
      for (const value of values) if (this.values.names[value].length > 0) lists.add(this.values.names[value])
    return lists.size === 0 ? NO_NAMES : union(...lists)
  }
}
