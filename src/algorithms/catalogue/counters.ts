import * as Effect from "effect/Effect"
import * as Order from "effect/Order"
import { operation, type Process, Property, Scenario, Stamp, timestamp } from "../../dsl/index.ts"
import { upTo } from "../collect.ts"
import { countAndSum, timestampsFromRegisters } from "../timestamps.ts"
import { makeLockFreeWeakCounter, makeWeakCounter, type WeakCounter } from "../weak-counter.ts"
import { type Definition, repeatedly } from "./entry.ts"
import { announceFirst } from "./twins/index.ts"

/** A call gives more than every call that ended before it began. */
const increasing = <A>(n: number, order: Order.Order<A>): Property =>
  Property.monitor<{ readonly largest: A | null; readonly floors: ReadonlyArray<A | null> }>("increasing", {
    initial: { largest: null, floors: upTo(n).map(() => null) },
    step: ({ largest, floors }, { type, process, output }, reject) => {
      if (type === "call") return { largest, floors: floors.with(process, largest) }
      const [value, floor] = [output as A, floors[process]]
      if (floor !== null && order(value, floor) <= 0) return reject("a call that ended before it began got as much")
      return { largest: Order.max(order)(value, largest ?? value), floors: floors.with(process, null) }
    },
  })

const unique: Property = Property.monitor<ReadonlyArray<Stamp>>("unique", {
  initial: [],
  step: (given, { type, output }, reject) => {
    if (type === "call") return given
    if (given.some((stamp) => Stamp.order(stamp, output as Stamp) === 0))
      return reject("another call got the same stamp")
    return [...given, output as Stamp].sort(Stamp.order)
  },
})

const noMoreThanCalls: Property = Property.monitor("no-more-than-calls", {
  initial: 0,
  step: (begun, { type, output }, reject) => {
    if (type === "call") return begun + 1
    return (output as number) <= begun ? begun : reject(`only ${begun} calls have begun`)
  },
})

const callsEach = (n: number): number => (n <= 2 ? 3 : 2)

const stamps = (summary: string, draw: Process<Stamp>): Definition => ({
  summary,
  make: (header, n) =>
    Scenario.make({
      ...header,
      processes: upTo(n).map(() => repeatedly(callsEach(n), () => operation("timestamp", null, draw))),
      properties: [unique, increasing(n, Stamp.order)],
    }),
})

const weakCounter = (summary: string, increment: WeakCounter): Definition => ({
  summary,
  make: (header, n) =>
    Scenario.make({
      ...header,
      processes: upTo(n).map(() => repeatedly(callsEach(n), () => operation("increment", null, increment))),
      properties: [increasing(n, Order.Number), noMoreThanCalls],
    }),
})

export const counters = {
  timestamps: stamps("Unique, increasing stamps from registers", Effect.provide(timestamp, timestampsFromRegisters)),
  "timestamps:sum-only": stamps(
    "Flawed: does not break ties by process",
    Effect.map(countAndSum, (sum) => Stamp.make(sum)),
  ),
  "weak-counter": weakCounter("The anonymous wait-free weak counter", makeWeakCounter("counter")),
  "weak-counter-lock-free": weakCounter(
    "The simpler weak counter, which is only lock-free",
    makeLockFreeWeakCounter("counter"),
  ),
  "weak-counter:announce-first": weakCounter("Flawed: writes L before it sets its flag", announceFirst),
} satisfies Record<string, Definition>
