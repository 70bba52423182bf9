import fc from "fast-check"
import type { Address, Block, Field, Fields, Owner, Statement, Term, Test, Variable } from "./program.ts"

export const read = (into: Variable, at: Address): Statement => ({ do: "read", into, at })
export const write = (at: Address, value: Term): Statement => ({ do: "write", at, value })
export const swap = (into: Variable, at: Address, value: Term): Statement => ({ do: "swap", into, at, value })
/** Puts in `b` whether it swapped. */
export const cas = (at: Address, expected: Term, value: Term): Statement => ({
  do: "compareAndSet",
  into: "b",
  at,
  expected,
  value,
})
export const assign = (into: Variable, value: Term): Statement => ({ do: "assign", into, value })
export const keep = (at: Address): Statement => ({ do: "keep", at })
const heapOf = (pointer: string) => (pointer === "k" ? "box" : "node")
export const alloc = (into: Variable, fields: Fields = {}): Statement => ({
  do: "alloc",
  into,
  heap: heapOf(into),
  fields,
})
export const free = (pointer: Owner): Statement => ({ do: "free", heap: heapOf(pointer), pointer })
export const atomically = (...body: Block): Statement => ({ do: "atomically", body })
export const repeat = (times: number, ...body: Block): Statement => ({ do: "repeat", times, body })
export const until = (test: Test, ...body: Block): Statement => ({ do: "until", test, body })
export const when = (test: Test, body: Block, otherwise: Block = []): Statement => ({ do: "if", test, body, otherwise })
export const is = (left: Term, right: Term): Test => ({ left, right, equal: true })

export type Part = fc.Arbitrary<Block | Statement>

export const sequence = (...parts: ReadonlyArray<Part>): fc.Arbitrary<Block> =>
  fc.tuple(...parts).map((drawn) => drawn.flat())
export const just = (...statements: Block): fc.Arbitrary<Block> => fc.constant(statements)
export const oneOf = (...ways: ReadonlyArray<Block | Statement>): Part => fc.constantFrom(...ways)
export const sometimes = (part: Part): Part => fc.oneof(just(), part)
export const some = (part: Part, minLength: number, maxLength: number): fc.Arbitrary<Block> =>
  fc.array(part, { minLength, maxLength }).map((drawn) => drawn.flat())

interface Sort {
  readonly variables: ReadonlyArray<Variable>
  readonly addresses: ReadonlyArray<Address>
  readonly terms: ReadonlyArray<Term>
}

/** Where values like those of each field may be kept. */
const SORTS: Readonly<Record<Field, Sort>> = {
  val: {
    variables: ["a", "a", "b"],
    addresses: ["p.val", "p.val", "p.val", "q.val", "A.val", "N"],
    terms: [1, 2, "a"],
  },
  next: {
    variables: ["p", "p", "q"],
    addresses: ["R", "R", "S", "p.next", "p.next", "q.next", "A.next"],
    terms: ["p", "p", "q", "q", null, "A", "B"],
  },
  link: {
    variables: ["l"],
    addresses: ["L", "p.link", "p.link", "q.link", "A.link"],
    terms: ["l", { to: "p", mark: 0 }, { to: "q", mark: 0 }, { to: "l.to", mark: 1 }, { to: null, mark: 0 }],
  },
  box: { variables: ["k"], addresses: ["K", "p.box", "p.box", "k.box", "A.box"], terms: ["k", "k", null] },
  item: { variables: ["y"], addresses: ["I", "p.item", "q.item"], terms: ["x", "y", null] },
  stamp: {
    variables: ["t", "t", "s"],
    addresses: ["p.stamp", "p.stamp", "q.stamp", "A.stamp", "T"],
    terms: ["s", "s", "t"],
  },
}

/** One access to a register or a field of one of these sorts, or to one of `addresses`. */
export const access = (fields: ReadonlyArray<Field>, addresses?: ReadonlyArray<Address>): fc.Arbitrary<Statement> =>
  fc.oneof(
    ...fields.map((field) => {
      const sort = SORTS[field]
      const [into, term] = [fc.constantFrom(...sort.variables), fc.constantFrom(...sort.terms)]
      return fc
        .tuple(fc.nat(field === "stamp" ? 6 : 7), into, fc.constantFrom(...(addresses ?? sort.addresses)), term, term)
        .map(([kind, into, at, value, expected]) => {
          if (kind < 6) return kind < 3 ? read(into, at) : write(at, value)
          return kind === 6 ? swap(into, at, value) : cas(at, expected, value)
        })
    }),
  )

/** Any statement on these sorts that neither allocates nor frees. */
export const noise = (...fields: ReadonlyArray<Field>): fc.Arbitrary<Statement> => {
  const test = fc.constantFrom(is("p", "q"), is("p", null), is("p", "A"), is("a", 1), is("b", 1))
  const branch = fc.tuple(test, some(access(fields), 1, 1), some(access(fields), 0, 1)).map((parts) => when(...parts))
  return fc.oneof(
    { weight: 8, arbitrary: access(fields) },
    { weight: 1, arbitrary: branch },
    { weight: 1, arbitrary: fc.constantFrom(assign("q", "p"), assign("p", "q"), assign("q", null)) },
  )
}
