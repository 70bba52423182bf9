import type { ClaimOf } from "../../claims/index.ts"
import { type CallEvent, MAX_PROCESSES, partitionOf } from "../../dsl/index.ts"
import { stepSpec } from "../../history/index.ts"
import { range } from "../../math/index.ts"
import { assertInTime, inProperty } from "../../tasks/index.ts"
import { keyOf, sameOutput } from "../../values/index.ts"
import { type Names, NO_NAMES, type Renaming, union } from "../names.ts"
import { Dictionary } from "./dictionary.ts"
import { type MonitorTable, REJECTED } from "./monitor-table.ts"
import { ValueTable } from "./value-table.ts"

/** One way the calls so far could have been ordered: the object's state, and then the output owed to each open call. */
type Order = ReadonlyArray<number>

/** In place of the output of a call that has not taken effect. */
const PENDING = 0

interface Entry {
  /** The open calls, by ascending caller. */
  readonly callers: ReadonlyArray<number>
  readonly calls: ReadonlyArray<number>
  readonly orders: ReadonlyArray<Order>
}

type Partitions = ReadonlyArray<readonly [key: unknown, state: unknown]>

const ascending = (left: Order, right: Order): number => {
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return left[i] - right[i]
  return 0
}

/**
 * Linearizability as a monitor, whose state is the set of ways the calls so far could have been ordered. It forgets the
 * history, so a program with cycles still has finitely many states. States of the spec, calls and outputs are all ids,
 * and the spec runs once for each state and call.
 */
export class Linearizations extends Dictionary implements MonitorTable {
  private readonly claim: ClaimOf<"linearizable">
  private readonly entries: Array<Entry> = []
  private readonly ids = new Map<string, number>()
  private readonly values = new ValueTable(Symbol("pending"))
  /** By state and then by call: next states and outputs, in pairs. */
  private readonly outcomes: Array<Map<number, ReadonlyArray<number>>> = []
  private readonly permuted = new Map<string, number>()

  constructor(claim: ClaimOf<"linearizable">) {
    super()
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

  permute(id: number, order: ReadonlyArray<number>): number {
    const key = `${id} ${order}`
    let permuted = this.permuted.get(key)
    if (permuted === undefined) {
      const { callers, calls, orders } = this.entries[id]
      const moved = callers.map((caller) => (caller < MAX_PROCESSES ? order.indexOf(caller) : caller))
      const from = range(moved.length).sort((a, b) => moved[a] - moved[b])
      permuted = this.intern({
        callers: from.map((i) => moved[i]),
        calls: from.map((i) => calls[i]),
        orders: orders.map((each) => [each[0], ...from.map((i) => each[1 + i])]),
      })
      this.permuted.set(key, permuted)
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

  protected internRenamed(id: number, to: Renaming): number {
    const { callers, calls, orders } = this.entries[id]
    const rename = (value: number) => this.values.rename(value, to)
    return this.intern({ callers, calls: calls.map(rename), orders: orders.map((order) => order.map(rename)) })
  }

  /** Adds every order that lets more of the open calls take effect. */
  private closure(calls: ReadonlyArray<number>, orders: Array<Order>): Array<Order> {
    const seen = new Set(orders.map(String))
    for (const order of orders) {
      for (let i = 0; i < calls.length; i++) {
        if (order[1 + i] !== PENDING) continue
        const outcomes = this.outcomesOf(order[0], calls[i])
        for (let k = 0; k < outcomes.length; k += 2) {
          const next = order.slice()
          next[0] = outcomes[k]
          next[1 + i] = outcomes[k + 1]
          if (seen.size < seen.add(String(next)).size) orders.push(next)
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
      const part = partitionOf(spec, name, input)
      const partitions = values.values[state] as Partitions
      const own = partitions.find(([key]) => keyOf(key) === keyOf(part))
      const others = partitions.filter((each) => each !== own)
      outcomes = stepSpec(spec, own === undefined ? spec.initial : own[1], name, input).flatMap(([next, output]) => {
        // A partition that is as it began is forgotten, or endless keys would give endless states.
        const all = keyOf(next) === keyOf(spec.initial) ? others : [...others, [part, next] as const]
        return [
          values.intern(all.toSorted(([a], [b]) => (keyOf(a) < keyOf(b) ? -1 : 1))),
          values.intern(output ?? null),
        ]
      })
      this.outcomes[state].set(call, outcomes)
    }
    return outcomes
  }

  private intern({ callers, calls, orders: given }: Entry): number {
    const orders = given.toSorted(ascending).filter((order, i, all) => i === 0 || ascending(all[i - 1], order) !== 0)
    const key = `${callers} ${calls} ${orders}`
    let id = this.ids.get(key)
    if (id === undefined) {
      const lists: Array<Names> = []
      for (const values of [calls, ...orders])
        for (const value of values) if (this.values.names[value].length > 0) lists.push(this.values.names[value])
      id = this.add(lists.length === 0 ? NO_NAMES : union(...new Set(lists)))
      this.entries.push({ callers, calls, orders })
      this.ids.set(key, id)
    }
    return id
  }
}
