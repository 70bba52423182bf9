import fc from "fast-check"

/* Small objects as plain data and plain generators. Nothing here knows how a step is taken. */

export type Items = ReadonlyArray<unknown>

/** A `lock` waits until the register is 0, and sets it to 1. An `await` waits until the register is no empty array. */
export type Action =
  | { readonly do: "read" | "lock" | "await"; readonly at: Name }
  | { readonly do: "write"; readonly at: Name; readonly value: unknown }

export const REGISTERS = { items: [], a: 0, b: 0, turn: 0 } as const
export type Name = keyof typeof REGISTERS

export interface Design {
  readonly order: "oldest" | "newest"
  /** What a `put` does once the object has `size` items. */
  readonly whenFull: "grows" | "refuses" | "overwrites"
  readonly size: number
  /** Besides `put`. `wait` is a `take` that first waits for an item. */
  readonly others: ReadonlyArray<"take" | "wait" | "peek" | "clear">
  /** The flaw shows in the `put` that is number `at` of each four, or in every call of `in`. */
  readonly flaw: "none" | "drops" | "keeps the lock" | "takes no lock" | "crosses locks" | "helps"
  readonly at: number
  readonly in: string
  /** Whether process 0 only puts, and the others do not. */
  readonly hasRoles: boolean
  readonly processes: number
  readonly capacity: number | undefined
}

/** The sequential meaning of a call. */
export const apply = (
  { order, whenFull, size }: Design,
  items: Items,
  name: string,
  input: unknown,
): [Items, unknown] => {
  if (name === "clear") return [[], null]
  if (name === "put") {
    if (whenFull === "grows" || items.length < size) return [[...items, input], true]
    return whenFull === "refuses" ? [items, false] : [[...items.slice(1), input], true]
  }
  const at = order === "oldest" ? 0 : items.length - 1
  return [name === "peek" ? items : items.filter((_, i) => i !== at), items[at] ?? null]
}

export const namesFor = ({ others, hasRoles }: Design, process: number): ReadonlyArray<string> =>
  !hasRoles ? ["put", ...others] : process === 0 ? ["put"] : others

/** One call, under a lock unless the flaw says otherwise. */
export function* bodyOf(design: Design, name: string, input: unknown): Generator<Action, unknown, unknown> {
  const flaw = design.in === name || design.flaw === "helps" ? design.flaw : "none"
  const both: Array<Name> = flaw === "crosses locks" ? ["b", "a"] : ["a", "b"]
  const locks = flaw === "takes no lock" ? [] : design.flaw === "crosses locks" ? both : both.slice(0, 1)
  if (name === "wait") yield { do: "await", at: "items" }
  // A lock that was left held is let go by a later call, which hides the hang for as long as calls keep coming.
  if (flaw === "helps" && name !== "put") yield { do: "write", at: "b", value: 0 }
  if (flaw === "helps" && name === "put") yield { do: "lock", at: "b" }
  for (const at of locks) yield { do: "lock", at }
  const [next, output] = apply(design, (yield { do: "read", at: "items" }) as Items, name, input)
  let isDue = true
  if (name === "put" && (flaw === "drops" || flaw === "keeps the lock")) {
    const turn = (yield { do: "read", at: "turn" }) as number
    yield { do: "write", at: "turn", value: (turn + 1) % 4 }
    isDue = turn === design.at
  }
  if (!(isDue && flaw === "drops")) yield { do: "write", at: "items", value: next }
  if (!(isDue && flaw === "keeps the lock")) for (const at of locks) yield { do: "write", at, value: 0 }
  return output
}

const anyDesign: fc.Arbitrary<Design> = fc
  .record({
    order: fc.constantFrom("oldest", "newest"),
    whenFull: fc.constantFrom("grows", "refuses", "overwrites"),
    size: fc.constantFrom(1, 1, 2, 3),
    others: fc.constantFrom<Design["others"]>(["take"], ["peek"], ["take", "peek"], ["wait"], ["take", "clear"]),
    flaw: fc.constantFrom(
      "none",
      "none",
      "drops",
      "drops",
      "keeps the lock",
      "takes no lock",
      "crosses locks",
      "helps",
    ),
    at: fc.nat(3),
    inPut: fc.constantFrom(true, true, false),
    hasRoles: fc.boolean(),
    processes: fc.constantFrom(2, 2, 2, 3),
    capacity: fc.constantFrom(undefined, undefined, 1, 2),
  })
  .map(({ inPut, ...design }) => ({
    ...design,
    hasRoles: design.hasRoles || design.processes > 2,
    in: inPut ? "put" : design.others[0],
  }))

/** Its flaw shows only after items have been lost, and no call takes one out: it is found only if those do not count. */
const lateFlaw: fc.Arbitrary<Design> = fc.tuple(anyDesign, fc.constantFrom(2, 3)).map(([design, at]) => ({
  ...design,
  ...{ size: 1, others: ["peek"], in: "put", at },
  whenFull: design.whenFull === "grows" ? "overwrites" : design.whenFull,
  flaw: design.whenFull === "refuses" ? "keeps the lock" : "drops",
}))

export const designs: fc.Arbitrary<Design> = fc.oneof(anyDesign, anyDesign, lateFlaw)
