import fc from "fast-check"
import { expect, it } from "vitest"
import { isCount } from "../../../../src/base/index.ts"
import { embedded } from "../../../../src/interpreters/symbolic/counts/embedding.ts"
import { Counts, CountsFailed } from "../../../../src/interpreters/symbolic/counts/index.ts"
import { named } from "../../../../src/interpreters/symbolic/names.ts"

const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
}

const precision = fc.record({
  gap: fc.integer({ min: 2, max: 5 }),
  maxConstant: fc.integer({ min: 2, max: 9 }),
  modulus: fc.constantFrom(1, 2, 3, 4, 12),
})
const integer = fc.tuple(fc.integer({ min: 2, max: 30 }), fc.constantFrom(1, 1, -1)).map(([size, sign]) => size * sign)
const integers = fc.array(fc.record({ family: fc.nat(1), position: integer }), { minLength: 2, maxLength: 6 })
const operation = fc.tuple(fc.constantFrom("+", "-", "-", ...Object.keys(OPERATORS)), fc.nat(20), fc.nat(20))
const overlaps = () => expect.unreachable("exact values never overlap")

it("gives what the true integers would, or else fails", () => {
  let [answers, failures] = [0, 0]
  const agrees = fc.property(
    fc.tuple(precision, precision),
    integers,
    fc.array(operation, { minLength: 12 }),
    (precisions, exact, operations) => {
      const families = precisions.map((each, i) => ({ ...each, sources: [`${i}`] }))
      const counts = new Counts({ families, plain: new Map(), endless: [] })
      const points = embedded(
        exact.map((point) => ({ ...point, cluster: 0 })),
        families,
        overlaps,
      )
      expect(embedded(points, families, overlaps)).toEqual(points)
      const values = [
        ...points.map((point, i) => [named(counts.names.nameOf(point), counts.arithmetic).face, exact[i].position]),
        ...[1, 2, 3, 7].map((plain) => [plain, plain]),
      ]
      for (const [operator, i, j] of operations) {
        const [[left, trueLeft], [right, trueRight]] = [i, j].map((at) => values[at % values.length])
        if (!counts.has(left, right)) continue
        try {
          const [result, truth] = [
            counts.during(() => counts.operate(operator, left, right)),
            OPERATORS[operator](trueLeft, trueRight),
          ]
          if (isCount(result)) expect(truth).not.toBe(0)
          else expect(result).toBe(truth)
          if (typeof truth === "number") values.push([result, truth])
          answers++
        } catch (error) {
          if (!(error instanceof CountsFailed)) throw error
          failures++
        }
      }
    },
  )
  fc.assert(agrees, { seed: 1, numRuns: 400 })
  expect(answers).toBeGreaterThan(failures)
  expect(failures).toBeGreaterThan(400)
})

it("draws states alike that differ only in their wide gaps", () => {
  const families = [{ gap: 3, maxConstant: 2, modulus: 2, sources: [] }]
  const drawn = (...positions) =>
    embedded(
      positions.map((position) => ({ family: 0, cluster: 0, position })),
      families,
      overlaps,
    ).map(({ cluster, position }) => [cluster, position])
  expect(drawn(3, 101, 102, 500, -40)).toEqual([
    [0, 3],
    [1, 7],
    [1, 8],
    [2, 12],
    [-1, -6],
  ])
  expect(drawn(3, 21, 22, 9000, -8)).toEqual(drawn(3, 101, 102, 500, -40))
})
