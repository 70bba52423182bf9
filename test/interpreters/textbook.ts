import { Effect, Schema } from "effect"
import { makeAtomicObject } from "../../src/algorithms/index.ts"
import {
  assert,
  atomically,
  fetchAndAdd,
  operation,
  Property,
  read,
  Scenario,
  Snapshot,
  Spec,
  section,
  until,
  update,
  write,
} from "../../src/index.ts"
import { increment, x, y } from "../support/programs.ts"

const make = (name, processes, properties = []) =>
  Scenario.make({ name, source: import.meta.url, processes, properties })

const claim = Effect.flatMap(fetchAndAdd(x, 1), (found) => assert(found === 0, `${found} came before`))
export const asserting = make("asserting", [claim, claim])

export const throwing = make("throwing", [
  operation("first", 1, write(x, 1)),
  Effect.gen(function* () {
    yield* operation(
      "look",
      7,
      until(read(x), (value) => value === 1),
    )
    // Neither the dry run nor any other short one comes this far.
    for (let i = 0; i < 2100; i++) yield* read(y)
    throw new RangeError("too far")
  }),
])

const alone = Property.always("alone", ({ inside }) => inside("room").length <= 1)
const stay = section(
  "room",
  Effect.andThen(
    fetchAndAdd(x, 1),
    until(read(x), (count) => count === 2),
  ),
)
export const meeting = make("meeting", [stay, stay], [alone])

const counted = Property.atEnd("counted", ({ value }) => value(x) === 2)
export const transaction = make("transaction", [atomically(increment), atomically(increment)], [counted])

const pair = Snapshot.make("pair", Schema.Int, 0)
export const components = make(
  "components",
  [update(pair, 1), update(pair, 2)],
  [Property.atEnd("both", ({ value }) => value(pair).join() === "1,2")],
)

export const bag = Spec.nondeterministic({
  initial: [],
  step: (items, name, input) =>
    name === "put" ? [[[...items, input].sort(), null]] : items.map((item, i) => [items.toSpliced(i, 1), item]),
})
const object = makeAtomicObject("bag", bag)
const call = (name, input = null) => operation(name, input, object.call(name, input))
export const taking = make(
  "taking",
  [Effect.all([call("put", 1), call("put", 2)], { discard: true }), call("take")],
  [Property.linearizable(bag), Property.terminates],
)
