import fc from "fast-check"
import {
  BASE_OBJECTS,
  type Block,
  type Expression,
  SECTIONS,
  type Statement,
  type Test,
  type Variable,
} from "./program.ts"

/** The relative frequency of each kind of statement. A kind that is left out never occurs. */
export type Mix = Partial<Record<Statement["do"], number>>

/** Where a block stands, which decides what may go in it. */
export interface Place {
  readonly mix: Mix
  /** Whether `self` may be used. */
  readonly named: boolean
  /** How many more levels of blocks may open. */
  readonly depth: number
}

export const without = (place: Place, ...kinds: ReadonlyArray<Statement["do"]>): Place => ({
  ...place,
  mix: { ...place.mix, ...Object.fromEntries(kinds.map((kind) => [kind, 0])) },
})

const STEPS: ReadonlyArray<Statement["do"]> = [
  "read",
  "write",
  "compareAndSwap",
  "fetchAndAdd",
  "update",
  "snapshot",
  "choose",
  "suspected",
  "leader",
  "timestamp",
  "readStamp",
  "writeStamp",
  "compareAndSet",
  "swap",
  "modify",
  "coin",
  "stampAfter",
  "weakTimestamp",
]
const COMPOUND = [
  "if",
  "twice",
  "until",
  "forever",
  "operation",
  "background",
  "quorum",
  "atomically",
  "section",
] as const
const ATOMIC: ReadonlyArray<Statement["do"]> = [
  "read",
  "write",
  "compareAndSwap",
  "compareAndSet",
  "swap",
  "modify",
  "fetchAndAdd",
  "update",
  "snapshot",
  "assign",
  "getLocal",
  "setLocal",
  "assert",
  "if",
  "twice",
  "atomically",
]

const into = fc.constantFrom<Variable>("a", "a", "a", "b")

export const expression = ({ named }: Place): fc.Arbitrary<Expression> =>
  fc.constantFrom<Expression>(1, 0, 1, 2, "a", "a+1", "b", ...(named ? (["self", "self"] as const) : []))

export const address = ({ named }: Place): fc.Arbitrary<Expression> =>
  fc.constantFrom<Expression>(0, 0, 0, 1, 1, 2, "a", ...(named ? (["self", "self"] as const) : []))

export const test = (place: Place): fc.Arbitrary<Test> =>
  fc.record({ left: into, right: expression(place), equal: fc.boolean() }, { noNullPrototype: true })

type Of<Kind> = Extract<Statement, { readonly do: Kind }>

export const make = <Kind extends Statement["do"]>(
  kind: Kind,
  fields: { [Field in Exclude<keyof Of<Kind>, "do">]: fc.Arbitrary<Of<Kind>[Field]> },
): fc.Arbitrary<Statement> => fc.record<object>(fields).map((drawn) => ({ do: kind, ...drawn }) as Statement)

export const sequence = (...parts: ReadonlyArray<fc.Arbitrary<Block | Statement>>): fc.Arbitrary<Block> =>
  fc.tuple(...parts).map((drawn) => drawn.flat())

const keeping = (place: Place, kinds: ReadonlyArray<Statement["do"]>): Place => ({
  ...place,
  mix: Object.fromEntries(kinds.map((kind) => [kind, place.mix[kind]])),
})

/** What may go inside `atomically`. */
export const atomic = (place: Place): Place => keeping(place, ATOMIC)

/** One statement that is sure to take a step. */
export const step = (place: Place): fc.Arbitrary<Statement> => statement(keeping(place, STEPS))

/** What may repeat without bound: anything that keeps values, and the number of tasks, finite. */
export const repeated = (place: Place): Place => without(place, "fetchAndAdd", "background", "quorum")

const kindOf = (kind: Statement["do"], place: Place): fc.Arbitrary<Statement> => {
  const [value, at] = [expression(place), address(place)]
  const inner = { ...place, depth: place.depth - 1 }
  const turn = () => sequence(block(repeated(inner), 0, 2), step(repeated(inner)))
  const task = without(inner, "background", "quorum", "getLocal", "setLocal")
  switch (kind) {
    case "read":
    case "fetchAndAdd":
      return make(kind, { into, at })
    case "write":
      return make(kind, { at, value })
    case "swap":
    case "modify":
      return make(kind, { into, at, value })
    case "compareAndSwap":
    case "compareAndSet":
      return make(kind, { into, at, expected: fc.oneof(fc.constant(0), value), value })
    case "update":
    case "setLocal":
      return make(kind, { value })
    case "snapshot":
      return make(kind, { into, keep: fc.constantFrom<number | "sum">("sum", "sum", 0, 1, 2) })
    case "choose":
      return make(kind, { into, among: fc.constantFrom(2, 2, 3, 1) })
    case "suspected":
      return make(kind, { into, whom: value })
    case "leader":
      return make(kind, { into, among: fc.constantFrom([0, 1, 2], [0, 1], [1, 2], [0], [1]) })
    case "timestamp":
    case "weakTimestamp":
      return make(kind, {})
    case "stampAfter":
      return make(kind, { after: fc.constantFrom(["mine", "theirs"], ["theirs"], ["mine"], []) })
    case "readStamp":
      return make(kind, { at })
    case "writeStamp":
      return make(kind, { at, value: fc.constantFrom("mine", "mine", "mine", "theirs", null) })
    case "compareStamps":
    case "getLocal":
    case "coin":
      return make(kind, { into })
    case "assign":
      return make(kind, { into, value })
    case "assert": {
      // Most tests that are drawn blindly fail at once. These hold until a variable has come by a value.
      const hopeful = fc.record({ left: into, right: fc.constantFrom(2, 2, 1), equal: fc.constant(false) })
      return make(kind, { test: fc.oneof(hopeful, hopeful, hopeful, test(place)) })
    }
    case "atomically":
      return make(kind, { body: block(atomic(inner), 0, 3) })
    case "section":
      return make(kind, { name: fc.constantFrom(SECTIONS[0], ...SECTIONS), body: block(inner, 0, 2) })
    case "if":
      return make(kind, { test: test(place), body: block(inner, 1, 2), otherwise: block(inner, 0, 1) })
    case "twice":
      return make(kind, { native: fc.boolean(), body: block(inner, 1, 2) })
    case "until":
      return make(kind, { test: test(place), carry: fc.boolean(), body: turn() })
    case "forever":
      return make(kind, { body: turn() })
    case "operation":
      return operation(place, block(inner, 0, 2))
    case "background":
      return make(kind, { body: block(task, 1, 2) })
    case "quorum": {
      const request = fc.array(step(task), { minLength: 1, maxLength: 2 })
      const requests = fc.array(request, { minLength: 1, maxLength: BASE_OBJECTS })
      return fc
        .record({ into, requests, spare: fc.nat(1) })
        .map(({ spare, ...rest }) => ({ do: kind, count: Math.max(1, rest.requests.length - spare), ...rest }))
    }
  }
}

export const operation = (place: Place, body: fc.Arbitrary<Block>): fc.Arbitrary<Statement> =>
  make("operation", {
    name: fc.constantFrom("write", "read", "swap"),
    key: fc.constantFrom(0, 0, 0, 1),
    input: expression(place),
    body,
  })

export const statement = (place: Place): fc.Arbitrary<Statement> => {
  const { mix } = place.depth > 0 ? place : without(place, ...COMPOUND)
  const kinds = Object.entries(mix).filter(([, weight]) => weight > 0) as Array<[Statement["do"], number]>
  return fc.oneof(...kinds.map(([kind, weight]) => ({ weight, arbitrary: kindOf(kind, place) })))
}

export const block = (place: Place, minLength: number, maxLength: number): fc.Arbitrary<Block> =>
  fc.array(statement(place), { minLength, maxLength })
