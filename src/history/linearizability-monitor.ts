import { type Monitor, partitionOf, type Spec } from "../dsl/index.ts"
import { keyOf, sameOutput } from "../values/index.ts"
import { callerOf } from "./call.ts"
import { stepSpec } from "./spec-step.ts"

type Table<A> = ReadonlyArray<readonly [key: unknown, value: A]>

/** One way the calls so far could have been ordered: the objects' states, and the outputs owed to open calls. */
interface Order {
  readonly states: Table<unknown>
  readonly owed: Table<unknown>
}

interface Orders {
  readonly open: Table<readonly [name: string, input: unknown]>
  readonly orders: ReadonlyArray<Order>
}

const find = <A>(table: Table<A>, key: unknown) => table.find(([other]) => other === key || keyOf(other) === keyOf(key))

const without = <A>(table: Table<A>, key: unknown): Table<A> => table.filter(([other]) => keyOf(other) !== keyOf(key))

const put = <A>(table: Table<A>, key: unknown, value: A): Table<A> =>
  [...without(table, key), [key, value] as const].sort(([a], [b]) => (keyOf(a) < keyOf(b) ? -1 : 1))

/** Adds every order that lets more of the open calls take effect. Sorted, so that equal sets are equal values. */
const close = (spec: Spec, open: Orders["open"], orders: ReadonlyArray<Order>): Orders => {
  const found = new Map(orders.map((order) => [keyOf(order), order]))
  for (const { states, owed } of found.values()) {
    for (const [caller, [name, input]] of open) {
      if (find(owed, caller) !== undefined) continue
      const part = partitionOf(spec, name, input)
      for (const [state, output] of stepSpec(spec, (find(states, part) ?? [part, spec.initial])[1], name, input)) {
        // A partition that is as it began is forgotten, or endless keys would give endless states.
        const isBlank = spec.partition !== undefined && keyOf(state) === keyOf(spec.initial)
        const order = {
          states: isBlank ? without(states, part) : put(states, part, state),
          owed: put(owed, caller, output ?? null),
        }
        const key = keyOf(order)
        if (!found.has(key)) found.set(key, order)
      }
    }
  }
  return { open, orders: [...found].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, order]) => order) }
}

/**
 * Linearizability as a monitor, whose state is the set of ways the calls so far could have been ordered. It forgets
 * the history, so a program with cycles still has finitely many states.
 */
export const linearizabilityMonitor = (spec: Spec): Monitor<Orders> => ({
  initial: { open: [], orders: [{ states: [], owed: [] }] },
  step: ({ open, orders }, event, reject) => {
    const caller = callerOf(event)
    if (event.type === "call") return close(spec, put(open, caller, [event.name, event.input] as const), orders)
    const fitting = orders.flatMap(({ states, owed }) => {
      const debt = find(owed, caller)
      return debt !== undefined && sameOutput(debt[1], event.output) ? [{ states, owed: without(owed, caller) }] : []
    })
    return fitting.length === 0 ? reject("no order explains it") : close(spec, without(open, caller), fitting)
  },
})
