import fc from "fast-check"
import { type Block, type Body, type Probe, type Program, type Statement, type Test, uses } from "./program.ts"
import {
  address,
  block,
  expression,
  type Mix,
  make,
  operation,
  type Place,
  repeated,
  sequence,
  statement,
  step,
  test,
} from "./statements.ts"

const REGISTERS: Mix = { read: 6, write: 6, compareAndSwap: 2 }
const CONTROL: Mix = { if: 3, twice: 1, operation: 1, assign: 1, getLocal: 1, setLocal: 1 }
const ACYCLIC: Mix = { ...REGISTERS, ...CONTROL, fetchAndAdd: 2, choose: 1 }
const STAMPS: Mix = { timestamp: 3, readStamp: 3, writeStamp: 3, compareStamps: 3, write: 1, if: 2, operation: 1 }

export type Shape = (place: Place) => fc.Arbitrary<Block>

export const anything: Shape = (place) => block(place, 1, 4)
export const only = (place: Place, mix: Mix) => statement({ ...place, mix })
export const just = (...statements: Block) => fc.constant(statements)
export const sometimes = (part: fc.Arbitrary<Block | Statement>) => fc.oneof(just(), sequence(part))
export const forever = (body: fc.Arbitrary<Block>) => sequence(make("forever", { body }))
export const until = (condition: fc.Arbitrary<Test>, body: fc.Arbitrary<Block>) =>
  make("until", { test: condition, carry: fc.boolean(), body })

/** Operations that retry until they get their way, once or for ever: what tells the progress conditions apart. */
const contending: Shape = (outer) => {
  const place = repeated({ ...outer, depth: 0 })
  const claims = fc.constantFrom<number | "self">(1, 2, ...(place.named ? (["self"] as const) : [])).map(
    (value): Statement => ({
      do: "until",
      test: { left: "a", right: value, equal: true },
      carry: false,
      body: [
        { do: "write", at: 0, value },
        { do: "read", into: "a", at: 0 },
      ],
    }),
  )
  const increments = fc.constant<Statement>({
    do: "until",
    test: { left: "a", right: "b", equal: true },
    carry: false,
    body: [
      { do: "read", into: "a", at: 0 },
      { do: "compareAndSwap", into: "b", at: 0, expected: "a", value: "a+1" },
    ],
  })
  const retry = fc.oneof(claims, increments, until(test(place), sequence(block(place, 0, 1), step(place))))
  const call = sequence(operation(place, sequence(sometimes(retry), block(place, 0, 1))))
  const bare = sequence(operation(place, sequence(fc.oneof(claims, increments))))
  return fc.oneof(forever(bare), forever(bare), forever(call), sequence(retry, block(place, 0, 1)))
}

/** Waits for a second process to arrive, which it does under fair scheduling unless it crashes. */
const meeting: Shape = (place) => {
  const wait = until(fc.constant({ left: "a", right: 1, equal: false }), just({ do: "read", into: "a", at: 0 }))
  return sequence(just({ do: "fetchAndAdd", into: "b", at: 0 }), sometimes(step(place)), wait)
}

/** Calls of a register that are right, or nearly: the step that should be there, among others that should not. */
const calling: Shape = (place) => {
  const noise = fc.oneof(
    { weight: 3, arbitrary: just() },
    { weight: 1, arbitrary: block({ ...place, depth: 0 }, 1, 1) },
  )
  const core = (name: string, at: number, value: number): Block => {
    if (name === "read") return [{ do: "read", into: "a", at }]
    if (name === "write") return [{ do: "write", at, value }]
    return [
      { do: "read", into: "a", at },
      { do: "write", at, value },
    ]
  }
  // A call that misses its register conflicts with nothing, so only the real-time order of calls shows it is wrong.
  const misses = fc.constantFrom(false, false, false, true)
  const call = fc
    .tuple(fc.constantFrom("read", "write", "read", "write", "swap"), fc.nat(4), fc.nat(1), misses, noise, noise)
    .map(([name, spread, value, missing, before, after]): Statement => {
      const [key, input] = [Number(spread === 4), value + 1]
      const body = [...before, ...(missing ? [] : core(name, key, input)), ...after]
      return { do: "operation", name, key, input, body }
    })
  const calls = fc.array(call, { minLength: 1, maxLength: 2 })
  const beside = make("background", { body: sequence(call).filter((body) => !JSON.stringify(body).includes("Local")) })
  return fc.oneof(
    { weight: 6, arbitrary: sequence(noise, calls) },
    { weight: 1, arbitrary: forever(calls.filter((body) => !JSON.stringify(body).includes("fetchAndAdd"))) },
    { weight: 1, arbitrary: sequence(beside, call) },
  )
}

/** Waits on a detector, so that progress turns on what it says once stable. */
const detecting: Shape = (place) => {
  const ask = only(place, { suspected: 1, leader: 1 })
  const flat = repeated({ ...place, depth: 0 })
  const wait = until(test(place), sequence(ask, sometimes(only({ ...flat, depth: 1 }, { if: 2, read: 1, write: 1 }))))
  const body = sequence(block(flat, 0, 1), wait, block(flat, 0, 1))
  return fc.oneof(body, body, forever(sequence(operation(place, sequence(wait)))), block(place, 1, 2))
}

/** Publishes a stamp and compares it with another, once or over and over. */
const stamping: Shape = (place) => {
  const at = address(place)
  const round = sequence(
    just({ do: "timestamp" }),
    make("writeStamp", { at, value: fc.constant("mine") }),
    make("readStamp", { at }),
    just({ do: "compareStamps", into: "a" }),
    sometimes(make("write", { at, value: fc.oneof(fc.constant("a"), expression(place)) })),
  )
  const retried = sequence(until(test(place), round))
  return fc.oneof(
    round,
    round,
    retried,
    forever(round),
    forever(sequence(operation(place, retried))),
    anything(place),
    anything(place),
  )
}

/**
 * One process writes a 2 only after a run of luck, and a variable of another is dead unless it reads a 2. Random walks
 * miss that value, so what the reductions conclude early on has to be taken back.
 */
const surprising: Shape = (outer) => {
  const place = { ...outer, depth: 0 }
  const ifTwo = (body: Block, otherwise: Block = []): Statement => ({
    do: "if",
    test: { left: "a", right: 2, equal: true },
    body,
    otherwise,
  })
  const lucky = (body: Block): Block => [{ do: "choose", into: "a", among: 3 }, ifTwo(body)]
  const writer = just(...lucky(lucky(lucky(lucky([{ do: "write", at: 0, value: 2 }])))))
  const reader = sequence(
    just({ do: "choose", into: "b", among: 2 }, { do: "read", into: "a", at: 0 }),
    block(place, 0, 1).map((body) => ifTwo(body, [{ do: "assign", into: "b", value: 0 }])),
  )
  return sequence(fc.oneof(writer, reader), sometimes(step(place)))
}

const starting =
  (kind: "background" | "quorum"): Shape =>
  (place) => {
    const start = statement({ ...place, mix: { ...place.mix, [kind]: 1000 } })
    const flat = { ...place, depth: 1 }
    return fc.oneof(
      sequence(block(flat, 0, 1), start, block(flat, 0, 2)),
      sequence(operation(place, sequence(start, block(flat, 0, 1)))),
      block(flat, 1, 2),
    )
  }

const probe: fc.Arbitrary<Probe> = fc.record({
  kind: fc.constantFrom("always", "atEnd", "reachable"),
  cells: fc.array(fc.nat(59), { minLength: 1, maxLength: 5 }),
  picks: fc.array(fc.nat(40), { maxLength: 2 }),
  anonymous: fc.constantFrom(false, false, true),
})

export const family = (mix: Mix, shape: Shape, sizes: ReadonlyArray<number>): fc.Arbitrary<Program> => {
  const bodies = (named: boolean): fc.Arbitrary<Array<Body>> => {
    const returns = fc.constantFrom("a", "a", "both", "both", "b", "nothing")
    return fc.array(fc.record({ block: shape({ mix, named, depth: 2 }), returns }), { minLength: 1, maxLength: 3 })
  }
  const processes = (n: number) =>
    fc.oneof(fc.constant([0, 1, 2, 0].slice(0, n)), fc.array(fc.nat(2), { minLength: n, maxLength: n }))
  return fc
    .record({
      bodies: fc.oneof(bodies(false), bodies(true)),
      processes: fc.oneof(...sizes.map(processes)),
      registers: fc.constantFrom(1, 2, 2, 3),
      crashes: fc.constantFrom(0, 0, 0, 0, 1, 1, 2),
      objects: fc.record({ silent: fc.nat(1), ordered: fc.boolean() }),
      probes: fc.array(probe, { minLength: 1, maxLength: 3 }),
    })
    .map((program) => ({
      ...program,
      crashes: Math.min(program.crashes, program.processes.length),
      objects: { ...program.objects, silent: uses(program, "quorum") ? program.objects.silent : 0 },
    }))
}

/** Each family leans on one part of the model, so that its programs stay small enough for brute force. */
export const FAMILIES: Readonly<Record<string, fc.Arbitrary<Program>>> = {
  races: family({ ...REGISTERS, fetchAndAdd: 1, if: 2 }, (place) => block({ ...place, depth: 1 }, 1, 3), [2, 3, 3, 4]),
  acyclic: family(ACYCLIC, anything, [2, 2, 2, 3, 1]),
  snapshots: family({ ...CONTROL, read: 2, write: 2, update: 6, snapshot: 6, until: 1 }, anything, [2, 2, 3]),
  loops: family({ ...ACYCLIC, until: 5, forever: 2 }, anything, [2, 2, 2, 3]),
  contention: family({ ...REGISTERS, choose: 1, getLocal: 1, setLocal: 1 }, contending, [2, 2, 3]),
  barriers: family(REGISTERS, meeting, [2, 2, 3]),
  objects: family(ACYCLIC, calling, [2, 2, 3]),
  surprises: family({ read: 3, write: 1, compareAndSwap: 1 }, surprising, [2, 2, 3]),
  detectors: family({ read: 2, write: 3, suspected: 2, leader: 2, if: 1 }, detecting, [2, 2, 3]),
  stamps: family({ ...STAMPS, until: 1 }, stamping, [2]),
  background: family({ ...REGISTERS, if: 1, operation: 2, until: 2, forever: 1 }, starting("background"), [2, 2, 1]),
  quorums: family({ ...REGISTERS, if: 1, quorum: 2 }, starting("quorum"), [2, 1]),
}
