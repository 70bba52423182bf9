import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { compareAndSwap, forever, operation, Property, Register, read, Scenario, write } from "../../dsl/index.ts"
import { upTo } from "../collect.ts"
import { makeFilterLock } from "../filter-lock.ts"
import { makeImmediateSnapshot } from "../immediate-snapshot.ts"
import { type Definition, repeatedly } from "./entry.ts"

/** The lock is held from the return of `lock` to the call of `unlock`. */
const mutualExclusion: Property = Property.monitor("mutual-exclusion", {
  initial: false,
  step: (held, { type, name }, reject) => {
    if (name === "unlock") return type === "call" ? false : held
    return type === "call" ? held : !held || reject("another process holds the lock")
  },
})

const within = (small: ReadonlyArray<number> | undefined, large: ReadonlyArray<number> | undefined): boolean =>
  small === undefined || large === undefined || small.every((member) => large.includes(member))

const x = Register.make("x", Schema.Int, 0)
const a = Register.array("a", Schema.Int, 0)
const table = Register.array("table", Schema.Int, 0)

const TABLE_SIZE = 128

const findZero = Effect.fnUntraced(function* (n: number) {
  let i = n
  while ((yield* read(a.at(i))) !== 0) i--
  return i
})

const insert = Effect.fnUntraced(function* (w: number) {
  let h = (7 * w) % TABLE_SIZE
  while ((yield* compareAndSwap(table.at(h), 0, w)) !== 0) h = (h + 1) % TABLE_SIZE
})

export const classics = {
  "filter-lock": {
    summary: "Mutual exclusion from registers; each process enters for ever",
    make: (header, n) => {
      const { lock, unlock } = makeFilterLock("filter")
      const enter = Effect.andThen(operation("lock", null, lock), operation("unlock", null, unlock))
      return Scenario.make({ ...header, processes: upTo(n).map(() => forever(enter)), properties: [mutualExclusion] })
    },
  },
  "immediate-snapshot": {
    summary: "The Borowsky-Gafni levels algorithm",
    make: (header, n) =>
      Scenario.make({
        ...header,
        processes: upTo(n).map(() => makeImmediateSnapshot("level")),
        properties: [
          Property.always("self-inclusion", ({ results }) => results.every((seen, i) => within([i], seen))),
          Property.always("containment", ({ results }) =>
            results.every((one) => results.every((other) => within(one, other) || within(other, one))),
          ),
          Property.always("immediacy", ({ results }) =>
            results.every((seen) => (seen ?? []).every((k) => within(results[k], seen))),
          ),
        ],
      }),
  },
  readers: {
    summary: "One writer and n readers of one register: 2ⁿ traces",
    make: (header, n) => {
      const reader = read(x)
      return Scenario.make({
        ...header,
        processes: [write(x, 1), ...upTo(n).map(() => reader)],
        properties: [
          Property.reachable("all-see-the-write", ({ results }) => results.slice(1).every((seen) => seen === 1)),
        ],
      })
    },
  },
  "last-zero": {
    summary: "A search for the last zero of an array, while n processes fill it",
    n: 5,
    make: (header, n) =>
      Scenario.make({
        ...header,
        processes: [
          findZero(n),
          ...upTo(n).map((j) => Effect.flatMap(read(a.at(j)), (below) => write(a.at(j + 1), below + 1))),
        ],
        properties: [Property.atEnd("filled", ({ value }) => upTo(n).every((j) => value(a.at(j + 1)) > 0))],
      }),
  },
  indexer: {
    summary: "n processes insert 4 keys each into a hash table; they first collide at n=12",
    n: 12,
    max: 32,
    make: (header, n) =>
      Scenario.make({
        ...header,
        processes: upTo(n).map((t) => repeatedly(4, (i) => insert(11 * i + t))),
        properties: [
          // Process 0's first key is 0, which looks like an empty cell.
          Property.atEnd(
            "none-lost",
            ({ value }) => upTo(TABLE_SIZE).filter((h) => value(table.at(h)) !== 0).length === 4 * n - 1,
          ),
        ],
      }),
  },
} satisfies Record<string, Definition>
