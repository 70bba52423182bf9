import { number, wholeNumber } from "../../../base/index.ts"
import { assertSpec, type Spec } from "../../../dsl/index.ts"
import { type Call, hasReturned, programOrder } from "./call.ts"
import { OrderSearch } from "./order-search.ts"
import { clashing, joined, type Part, partitions } from "./partitions.ts"

/** Calls are named by their index in the history. */
export type HistoryResult =
  /** `order` is a legal order of the calls that took effect. With partitions, it lists one after another. */
  | { readonly status: "verified"; readonly order: ReadonlyArray<number> }
  /** No order explains what `call` returned. `order` explains every return before it in its partition. */
  | { readonly status: "violated"; readonly call: number; readonly order: ReadonlyArray<number> }
  | { readonly status: "inconclusive"; readonly reason: string }

const DEFAULT_MAX_STATES = 3_000_000
const TURN = 2000
const BLAME_STEPS = 50_000

/**
 * The search holds a call to its output from the moment it is placed, so it may stall at one return because of a
 * later one. This finds the first return at which the history so far has no order, as long as that is cheap.
 */
const blame = (
  spec: Spec,
  calls: ReadonlyArray<Call>,
  previous: Int32Array,
  chosen: ReadonlyArray<number>,
  failed: OrderSearch,
) => {
  let evidence = { call: failed.stuckAt, order: failed.order() }
  const endOf = (index: number) => calls[index].end as number
  const later = chosen.filter((index) => hasReturned(calls[index]) && endOf(index) >= endOf(failed.stuckAt))
  for (const last of later.sort((a, b) => endOf(a) - endOf(b))) {
    const now = endOf(last)
    const prefix = calls.map((call) => (hasReturned(call) && call.end > now ? { ...call, end: undefined } : call))
    const search = new OrderSearch(
      spec,
      prefix,
      previous,
      chosen.filter((index) => calls[index].start <= now),
    )
    search.advance(BLAME_STEPS + 10 * chosen.length)
    if (search.status === "searching") break
    if (search.status === "impossible") {
      const call = endOf(search.stuckAt) === now ? search.stuckAt : last
      return { call, order: evidence.order }
    }
    evidence = { call: last, order: search.order() }
  }
  return evidence
}

/**
 * Decides whether a recorded history is linearizable. It throws a UsageError, naming the call, if the history is
 * malformed. The problem is NP-complete, so the search gives up after `maxStates` points.
 */
export const checkHistory = <State>(
  spec: Spec<State>,
  calls: ReadonlyArray<Call>,
  options?: { readonly maxStates?: number },
): HistoryResult => {
  assertSpec(spec)
  const previous = programOrder(calls)
  const maxStates = wholeNumber("maxStates", options?.maxStates ?? DEFAULT_MAX_STATES + 2 * calls.length, 1)
  const begin = (part: Part) => ({ ...part, search: new OrderSearch(part.spec, calls, previous, part.chosen) })
  let parts = partitions(spec, calls).map(begin)
  for (;;) {
    // Partitions take turns: one of them may fail at once while another would take for ever.
    for (let open = parts; open.length > 0; open = open.filter(({ search }) => search.status === "searching")) {
      if (open.reduce((sum, { search }) => sum + search.size, 0) > maxStates)
        return { status: "inconclusive", reason: `the search for an order passed ${number(maxStates)} states` }
      for (const { spec, chosen, search } of open) {
        search.advance(TURN)
        if (search.status === "impossible")
          return { status: "violated", ...blame(spec, calls, previous, chosen, search) }
      }
    }
    const orders = parts.map(({ search }) => search.order())
    const clash = parts.length > 1 ? clashing(calls, previous, orders).map((at) => parts[at]) : []
    if (clash.length === 0) return { status: "verified", order: orders.flat() }
    parts = [...parts.filter((part) => !clash.includes(part)), begin(joined(spec, clash))]
  }
}
