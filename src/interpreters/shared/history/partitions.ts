import { keyOf, messageOf } from "../../../base/index.ts"
import { partitionOf, Spec } from "../../../dsl/index.ts"
import { badCall, type Call } from "./call.ts"
import { stepSpec } from "./spec-step.ts"

/** Calls that are searched together, by index, and the spec that they have to meet. */
export interface Part {
  readonly spec: Spec
  readonly chosen: ReadonlyArray<number>
}

export const partitions = (spec: Spec, calls: ReadonlyArray<Call>): Array<Part> => {
  const groups = new Map<string, Array<number>>()
  calls.forEach(({ name, input }, index) => {
    try {
      const key = keyOf(partitionOf(spec, name, input))
      if (!groups.has(key)) groups.set(key, [])
      groups.get(key)?.push(index)
    } catch (cause) {
      throw badCall(calls, index, `makes the spec's partition throw: ${messageOf(cause)}`)
    }
  })
  return [...groups.values()].map((chosen) => ({ spec, chosen }))
}

/** Several copies of an object as one object. */
export const joined = (spec: Spec, parts: ReadonlyArray<Part>): Part => ({
  chosen: parts.flatMap(({ chosen }) => chosen).sort((a, b) => a - b),
  spec: Spec.nondeterministic<ReadonlyArray<readonly [key: string, state: unknown]>>({
    initial: [],
    step: (states, name, input) => {
      const key = keyOf(partitionOf(spec, name, input))
      const [, state] = states.find(([other]) => other === key) ?? [key, spec.initial]
      return stepSpec(spec, state, name, input).map(([next, output]) => {
        const all = [...states.filter(([other]) => other !== key), [key, next] as const]
        return [all.sort(([a], [b]) => (a < b ? -1 : 1)), output]
      })
    },
  }),
})

/**
 * Orders of separate partitions always fit together, except where one process's calls touch in time: program order
 * is then more than real time says. Gives the places in `orders` of some that contradict each other through it.
 */
export const clashing = (
  calls: ReadonlyArray<Call>,
  previous: Int32Array,
  orders: ReadonlyArray<ReadonlyArray<number>>,
): Array<number> => {
  const places = new Map(orders.flatMap((order, part) => order.map((call, at) => [call, { part, at }] as const)))
  const next = orders.map(() => 0)
  /** The part whose next call this part's has to wait for. */
  const blockerOf = (part: number): number | undefined => {
    const call = orders[part][next[part]]
    const before = previous[call] >= 0 && calls[previous[call]].end === calls[call].start && places.get(previous[call])
    return before && before.at >= next[before.part] ? before.part : undefined
  }
  for (const first of orders.keys()) {
    const waiting = [first]
    while (waiting.length > 0) {
      const part = waiting[waiting.length - 1]
      if (next[part] === orders[part].length) break
      const blocker = blockerOf(part)
      if (blocker === undefined) {
        next[part]++
        if (waiting.length > 1 && blockerOf(waiting[waiting.length - 2]) === undefined) waiting.pop()
      } else if (waiting.includes(blocker)) return waiting.slice(waiting.indexOf(blocker))
      else waiting.push(blocker)
    }
  }
  return []
}
