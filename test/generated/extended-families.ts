import fc from "fast-check"
import { anything, FAMILIES, family, forever, just, only, type Shape, sometimes, until } from "./families.ts"
import type { Block, Program, Statement, Variable } from "./program.ts"
import { address, atomic, block, type Mix, make, operation, repeated, sequence, step, test } from "./statements.ts"

const ATOMICS: Mix = { read: 4, write: 3, compareAndSet: 2, swap: 2, modify: 2, update: 2, snapshot: 1 }
const COINS: Mix = { read: 3, write: 3, modify: 1, coin: 2, choose: 1, if: 2 }
const TICKETS: Mix = { stampAfter: 4, timestamp: 1, readStamp: 3, writeStamp: 3, compareStamps: 3, write: 1, if: 1 }

const is = (left: Variable, right: number | Variable) => ({ left, right, equal: true })
const retry = (left: Variable, right: number | Variable, ...body: Block): Statement => ({
  do: "until",
  test: is(left, right),
  carry: false,
  body,
})

/** Several accesses as one step, by itself or in a call, among steps that could see it half done. */
const bundling: Shape = (place) => {
  const flat = { ...place, depth: 0 }
  const bundle = only(place, { ...place.mix, atomically: 1000 })
  const nested = make("atomically", { body: sequence(step(flat), operation(place, sequence(step(flat)))) })
  const call = operation(place, sequence(fc.oneof(bundle, bundle, nested)))
  return sequence(block(flat, 0, 1), fc.oneof(bundle, bundle, call, step(flat)), block({ ...place, depth: 1 }, 0, 1))
}

/** Asserts something of what it has just seen, in its own task or beside it. */
const asserting: Shape = (place) => {
  const flat = { ...place, depth: 0 }
  const checked = sequence(step(flat), only(flat, { assert: 1 }))
  const beside = sequence(make("background", { body: fc.oneof(checked, block(flat, 1, 2)) }), sometimes(step(flat)))
  const bundled = sequence(
    make("atomically", { body: sequence(block(atomic(flat), 0, 1), step(atomic(flat)), only(flat, { assert: 1 })) }),
  )
  // Holds unless another process comes between the two steps.
  const raced = fc.constantFrom(1, 2).map(
    (value): Block => [
      { do: "write", at: 0, value },
      { do: "read", into: "a", at: 0 },
      { do: "assert", test: is("a", value) },
      { do: "write", at: 0, value: 0 },
    ],
  )
  return fc.oneof(raced, sequence(checked, block({ ...place, depth: 1 }, 0, 1)), bundled, beside, anything(place))
}

/** A test-and-set lock around a section, taken once or for ever. It may be left unlocked, or never be released. */
const locking: Shape = (outer) => {
  const place = repeated({ ...outer, depth: 0 })
  const acquire = fc.constantFrom<Block>(
    [retry("a", 0, { do: "swap", into: "a", at: 0, value: 1 })],
    [retry("a", 1, { do: "compareAndSet", into: "a", at: 0, expected: 0, value: 1 })],
    [retry("a", 0, { do: "read", into: "a", at: 0 }), { do: "write", at: 0, value: 1 }],
    [],
  )
  const release = just({ do: "write", at: 0, value: 0 })
  const critical = make("section", { name: fc.constant("x"), body: block({ ...place, depth: 1 }, 0, 1) })
  const round = sequence(
    fc.oneof(acquire, operation(place, acquire)),
    critical,
    fc.oneof(release, release, operation(place, release), just()),
  )
  const marked = only({ ...outer, depth: 1 }, { ...outer.mix, section: 1000 })
  return fc.oneof(round, forever(round), sequence(marked, block(place, 0, 1)), anything(outer))
}

/** A flip and what comes of it, with no loop, so that there are traces to compare. */
const tossing: Shape = (place) => sequence(only(place, { coin: 1 }), block({ ...place, depth: 1 }, 1, 2))

/** Retries that end by luck, unless the scheduler can undo the luck once it has seen it. */
const flipping: Shape = (outer) => {
  const place = repeated({ ...outer, depth: 0 })
  const flip: Statement = { do: "coin", into: "a" }
  const look: Statement = { do: "read", into: "b", at: 0 }
  const show: Statement = { do: "write", at: 0, value: "a" }
  const luck = fc.oneof(
    fc.constantFrom(
      retry("a", 1, flip),
      retry("a", "b", look, flip),
      retry("a", "b", flip, look),
      retry("a", "b", flip, show, look),
      retry("a", "b", flip, { do: "choose", into: "b", among: 2 }),
      retry("a", "b", { do: "choose", into: "b", among: 2 }, flip),
    ),
    until(test(place), sequence(block(place, 0, 1), just(flip), block({ ...place, depth: 1 }, 0, 2))),
  )
  const call = sequence(operation(place, sequence(luck)))
  return fc.oneof(
    sequence(luck, block(place, 0, 1)),
    call,
    forever(call),
    forever(sequence(operation(place, sequence(step(place))))),
    tossing(outer),
  )
}

/** Takes a ticket later than one it has read, publishes it and compares it with another, once or over and over. */
const ticketing: Shape = (place) => {
  const at = address(place)
  const draw = only(place, { stampAfter: 5, timestamp: 1 })
  const publish = make("writeStamp", { at, value: fc.constant("mine") })
  const look = make("readStamp", { at })
  const compare = just({ do: "compareStamps", into: "a" })
  const round = fc.oneof(sequence(look, draw, publish, compare), sequence(draw, publish, look, compare))
  return fc.oneof(
    round,
    round,
    sequence(draw, publish),
    sequence(draw, look, compare),
    sequence(until(test(place), round)),
    forever(sequence(draw, publish)),
    block({ ...place, depth: 1 }, 1, 3),
  )
}

/** Draws again and again, until its stamp lies on some side of a published one, or of its own last. */
const outbidding: Shape = (place) => {
  const at = address(place)
  const draw = only(place, { stampAfter: 3, weakTimestamp: 2 })
  const publish = make("writeStamp", { at, value: fc.constant("mine") })
  const look = make("readStamp", { at })
  const compare = just({ do: "compareStamps", into: "a" })
  const round = fc.oneof(
    sequence(draw, look, compare),
    sequence(look, draw, compare),
    sequence(look, draw, publish, compare),
  )
  return fc.oneof(
    sequence(until(test(place), round), publish),
    sequence(draw, publish, until(test(place), round)),
    forever(sequence(operation(place, sequence(until(test(place), round), publish)))),
    sequence(draw, publish),
  )
}

const widely = (programs: fc.Arbitrary<Program>): fc.Arbitrary<Program> =>
  programs.map((program) => ({ ...program, probes: program.probes.map((probe) => ({ ...probe, wide: true })) }))

const withLiveness = (programs: fc.Arbitrary<Program>): fc.Arbitrary<Program> =>
  programs.map((program) => ({ ...program, allLiveness: true }))

const retrying = family(COINS, flipping, [2, 2, 1, 3])
const { contention, barriers, detectors, loops, background, quorums, objects } = FAMILIES

/** Families for the steps and properties that `FAMILIES` leave out. */
export const EXTENDED_FAMILIES: Readonly<Record<string, fc.Arbitrary<Program>>> = {
  atomics: widely(
    family({ ...ATOMICS, atomically: 1, if: 2, twice: 1, getLocal: 1, setLocal: 1 }, bundling, [2, 2, 3]),
  ),
  assertions: withLiveness(
    family(
      { read: 5, write: 4, swap: 2, coin: 1, assert: 3, if: 1, operation: 2, section: 1, atomically: 1, until: 1 },
      asserting,
      [2, 2, 3, 1],
    ),
  ),
  sections: withLiveness(
    widely(family({ read: 2, write: 2, update: 1, section: 2, operation: 1, if: 1 }, locking, [2, 2, 2, 3])),
  ),
  coins: withLiveness(fc.oneof(retrying, retrying, family(COINS, tossing, [2, 2, 3]))),
  tickets: withLiveness(family(TICKETS, ticketing, [2, 2, 2, 3])),
  ballots: withLiveness(family(TICKETS, outbidding, [1, 2, 2])),
  liveness: withLiveness(fc.oneof(contention, contention, barriers, detectors, loops, background, quorums)),
  nondeterministic: objects.map((program) => ({ ...program, nondeterministic: true })),
}
