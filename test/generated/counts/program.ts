// Programs on two integer registers, whose processes repeat one call for ever. `a` and `b` are variables of a call, `c` is
// one of its process, and `own` is a Local.

import fc from "fast-check"

export type Variable = "a" | "b" | "c"
export type Cell = "x" | "y"
export type Operator = "+" | "-" | "%" | "&" | "*" | "max" | "min" | "distance" | "<" | "<=" | ">" | "===" | "!=="
export type Expression = number | Variable | Cell | readonly [Operator, Expression, Expression]

export type Statement =
  | { do: "read"; into: Variable; at: Cell }
  | { do: "write"; at: Cell; value: Expression }
  | { do: "fetchAndAdd"; into: Variable; at: Cell; delta: number }
  | { do: "compareAndSet"; into: Variable; at: Cell; expected: Expression; value: Expression }
  | { do: "addTo"; into: Variable; delta: number }
  | { do: "addToLocal"; into: Variable; delta: number }
  | { do: "assert"; test: Expression }
  | { do: "if"; test: Expression; body: Block }
  | { do: "until"; test: Expression; body: Block }

export type Block = ReadonlyArray<Statement>

export interface Program {
  readonly initial: Readonly<Record<Cell, number>>
  readonly calls: ReadonlyArray<Block>
  /** Whether two processes run each call. */
  readonly isDoubled: boolean
  readonly invariant: Expression
}

const cell = fc.constantFrom<Cell>("x", "x", "y")
const small = fc.integer({ min: -3, max: 6 })
const modulus = fc.constantFrom(2, 2, 3, 4)

/** Something that holds at first, and may fail only far on. `way` is the direction in which the integers mostly go. */
const claim = (one: Expression, other: Expression, way: number): fc.Arbitrary<Expression> => {
  const far = fc.integer({ min: 5, max: 24 })
  const either = fc.constantFrom(one, other)
  return fc.oneof(
    fc.tuple(either, far, fc.constantFrom(way, way, -way)).map(([value, n, sign]) => ["!==", value, sign * n]),
    fc.tuple(either, far).map(([value, n]) => ["<", ["max", value, -1], n]),
    fc.tuple(either, far).map(([value, n]) => [">", ["min", value, 1], -n]),
    fc.integer({ min: 1, max: 9 }).map((n) => ["!==", ["-", other, one], way * n]),
    fc.integer({ min: 0, max: 8 }).map((n) => ["<=", ["distance", one, other], n]),
    fc
      .tuple(fc.boolean(), fc.nat(3))
      .map(([flips, n]) => (flips ? ["<=", one, ["+", other, n]] : ["<=", other, ["+", one, n]])),
    fc.tuple(either, modulus).map(([value, m]) => ["!==", ["%", value, m], way * (m - 1)]),
    fc
      .tuple(modulus, far)
      .map(([m, n]) => ["<=", ["&", ["-", one, other], m - 1], ["+", ["<", ["distance", one, 0], n], m - 2]]),
    far.map((n) => ["!==", ["+", one, other], way * n]),
    far.map((n) => ["!==", ["*", one, 2], 2 * way * n]),
    fc.constant(["<=", 0, ["+", ["%", one, 3], 2]]),
  ) as fc.Arbitrary<Expression>
}

const moving = (way: number): fc.Arbitrary<Block> =>
  fc
    .tuple(cell, fc.constantFrom(way, way, way, 2 * way, 3 * way, -way), fc.nat(8), modulus)
    .map(([at, delta, kind, m]): Block => {
      const [other, next] = [at === "x" ? "y" : "x", ["+", "a", delta]] as const
      const look = { do: "read", into: "a", at } as const
      const swap = { do: "compareAndSet", into: "b", at, expected: "a", value: next } as const
      const add = { do: "fetchAndAdd", into: "a", at, delta } as const
      const peek = { do: "read", into: "b", at: other } as const
      const kinds: ReadonlyArray<Block> = [
        [add],
        [{ do: "until", test: "b", body: [look, swap] }],
        [look, { do: "write", at, value: next }],
        [add, { do: "until", test: ["===", "a", "b"], body: [peek] }, { do: "write", at: other, value: next }],
        [look, peek, { do: "if", test: ["<", ["distance", "a", "b"], m], body: [add] }],
        [
          { do: "addTo", into: "c", delta },
          { do: "write", at, value: "c" },
        ],
        [
          { do: "addToLocal", into: "a", delta },
          { do: "write", at, value: "a" },
        ],
        [add, { do: "if", test: ["%", "a", m], body: [{ do: "write", at: other, value: "a" }] }],
        [look, peek, { ...swap, value: ["+", [way > 0 ? "max" : "min", "a", "b"], delta] }],
      ]
      return kinds[kind]
    })

const watching = (way: number): fc.Arbitrary<Block> =>
  fc.tuple(cell, cell, claim("a", "b", way), fc.nat(3)).map(([one, other, test, kind]): Block => {
    const looks: Block = [
      { do: "read", into: "a", at: one },
      { do: "read", into: "b", at: other },
    ]
    if (kind === 0) return [{ do: "until", test, body: looks }]
    return kind === 1 ? [looks[1], { do: "assert", test }] : [...looks, { do: "assert", test }]
  })

export const programs: fc.Arbitrary<Program> = fc.constantFrom(1, 1, -1).chain((way) => {
  const both = fc.tuple(moving(way), fc.oneof(moving(way), watching(way))).map((blocks) => blocks.flat())
  const first = fc.oneof(moving(way), both)
  const start = fc.oneof(fc.constant(0), fc.constant(0), small)
  const rest = { initial: fc.record({ x: start, y: start }), invariant: claim("x", "y", way) }
  return fc.oneof(
    fc.record({ ...rest, calls: fc.tuple(first), isDoubled: fc.boolean() }),
    fc.record({ ...rest, calls: fc.tuple(first, fc.oneof(moving(way), watching(way))), isDoubled: fc.constant(false) }),
  )
})
