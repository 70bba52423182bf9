import { Effect, Option, Schema } from "effect"
import {
  again,
  background,
  compareAndSwap,
  done,
  fetchAndAdd,
  loop,
  operation,
  Property,
  Register,
  read,
  Scenario,
  Spec,
  Stamp,
  until,
  write,
} from "../../../src/index.ts"
import { x, y } from "../../support/programs.ts"
import { range } from "../../support/run.ts"

const source = import.meta.url
const times = (count, body) =>
  loop(0, (i) => (i === count ? Effect.succeed(done(true)) : Effect.as(body(i), again(i + 1))))

const Filled = Schema.Struct({ id: Schema.BigInt, text: Schema.String, items: Schema.Array(Schema.NullOr(Schema.Int)) })
const big = Register.make("big", Filled, { id: 0n, text: "", items: [] })
const filled = (id) => ({ id: BigInt(id), text: "é".repeat(id % 700), items: Array(id % 90).fill(id) })
const isWhole = ({ id, text, items }) =>
  text.length === Number(id) % 700 && items.length === Number(id) % 90 && items.every((item) => item === Number(id))

const churn = (i, count) =>
  times(count, (k) =>
    Effect.gen(function* () {
      yield* write(big, filled(3 * k + i))
      if (!isWhole(yield* read(big))) throw new Error("a torn value")
    }),
  )

/** Writes some 20 MB in all, so it fits in 1 MB only if storage is reused, and reuse must never tear a value. */
export const churning = Scenario.make({
  name: "churning",
  source,
  processes: range(3).map((i) => churn(i, 6000)),
  properties: [Property.atEnd("whole", ({ value }) => isWhole(value(big)))],
})

export const killed = Scenario.make({
  name: "killed",
  source,
  crashes: 1,
  processes: range(2).map((i) => churn(i, 150)),
  properties: [Property.always("whole", ({ value }) => isWhole(value(big))), Property.terminates],
})

const hoard = Register.array("hoard", Schema.String, "")
export const hoarding = Scenario.make({
  name: "hoarding",
  source,
  processes: [times(400, (i) => write(hoard.at(i), "x".repeat(4000)))],
  properties: [],
})

class Point extends Schema.Class("Point")({ x: Schema.Int, stamp: Stamp.schema }) {}
const point = Register.make("point", Schema.Option(Point), Option.none())
const boxed = Register.make("boxed", Schema.Struct({ count: Schema.Int }), { count: 0 })
const grid = Register.array("grid", Schema.Int, 0)
const swapUp = until(
  Effect.flatMap(read(boxed), ({ count }) =>
    Effect.map(compareAndSwap(boxed, { count }, { count: count + 1 }), (found) => found.count === count),
  ),
  Boolean,
)
const adding = times(500, (i) => Effect.all([swapUp, fetchAndAdd(x, 2 ** 22), fetchAndAdd(grid.at(i, 1000 * i), 1)]))

/** Six workers on fewer cores, with sums that outgrow a word, and registers that all of them meet at once. */
export const crowded = Scenario.make({
  name: "crowded",
  source,
  processes: [
    Effect.andThen(write(point, Option.some(new Point({ x: 1, stamp: Stamp.make(2) }))), adding),
    ...range(5).map(() =>
      Effect.flatMap(until(read(point), Option.isSome), ({ value }) =>
        value instanceof Point ? adding : Effect.die("no Point"),
      ),
    ),
  ],
  properties: [
    Property.atEnd(
      "nothing-lost",
      ({ value }) =>
        value(boxed).count === 3000 &&
        value(x) === 3000 * 2 ** 22 &&
        range(500).every((i) => value(grid.at(i, 1000 * i)) === 6),
    ),
  ],
})

const onX = (i) =>
  times(20, (k) =>
    Effect.andThen(operation("write", 100 * i + k, write(x, 100 * i + k)), operation("read", null, read(x))),
  )
export const atomic = Scenario.make({
  name: "atomic",
  source,
  crashes: 1,
  processes: range(3).map(onX),
  properties: [Property.linearizable(Spec.register(0))],
})

export const waiting = Scenario.make({
  name: "waiting",
  source,
  processes: [read(x), operation("await", null, until(read(x), Boolean))],
  properties: [Property.terminates, Property.always("zero", ({ value }) => value(x) === 0)],
})

export const passing = Scenario.make({
  name: "passing",
  source,
  processes: [Effect.all([write(x, 1), write(x, 0)], { discard: true })],
  properties: [Property.always("never-1", ({ value }) => value(x) !== 1)],
})

/** The task can write only once the last process has taken its last step, which is after the end. */
export const overrunning = Scenario.make({
  name: "overrunning",
  source,
  processes: [background(Effect.andThen(until(read(y), Boolean), write(x, 1))), write(y, 1)],
  properties: [Property.atEnd("unwritten", ({ value }) => value(x) === 0)],
})
