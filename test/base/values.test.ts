import { isDeepStrictEqual } from "node:util"
import { BigDecimal, Data, Exit, HashMap, Option, Redacted } from "effect"
import fc from "fast-check"
import { describe, expect, it } from "vitest"
import { copy } from "../../src/base/values/copy.ts"
import { equals, sameOutput } from "../../src/base/values/equals.ts"
import { show } from "../../src/base/values/json.ts"
import { keyOf } from "../../src/base/values/key.ts"
import { Stamp } from "../../src/index.ts"
import { decode, encode } from "../../src/interpreters/threads/memory/wire.ts"

const anything = fc.anything({ withBigInt: true, withMap: true, withSet: true, withDate: true, maxDepth: 3 })
const small = fc.anything({
  values: [fc.constantFrom(0, "0", "", ",", null, undefined, "U")],
  key: fc.constantFrom("a", "0"),
  maxDepth: 2,
  maxKeys: 2,
})

class Refused extends Data.TaggedError("Refused") {}
class Tally extends Map {}
class Row extends Array {}
const hiding = (value) => Object.defineProperty({}, "hidden", { value })
const failing = (cause) => new Error("failed", { cause })

/** Each makes values that differ only in a part that is easy to overlook. */
const SUBTLE = {
  "an error's cause": failing,
  "a field of an array that has a hole": (field) => Object.assign(Array(1), { field }),
  "a tagged error's cause": (cause) => new Refused({ cause }),
  "the errors of an AggregateError": (error) => new AggregateError([error]),
  "an error in an Option": (cause) => Option.some(failing(cause)),
  "an error in an Exit": (cause) => Exit.fail(failing(cause)),
  "an error in a HashMap": (cause) => HashMap.make([0, failing(cause)]),
  "a field that is not enumerable": hiding,
  "a symbol's field": (value) => ({ [Symbol.for("tag")]: value }),
  "a field of an array": (note) => Object.assign([1], { note }),
  "a field of a Map": (note) => Object.assign(new Map(), { note }),
  "a field of a subclass of Map": (note) => Object.assign(new Tally([[1, 2]]), { note }),
  "a field of a subclass of Array": (note) => Object.assign(new Row(), { note }),
  "the class of an array": (which) => (which === 1 ? Row.of(1) : [1]),
  "what is Redacted": Redacted.make,
  "a BigDecimal that has been compared": (digits) => BigDecimal.normalize(BigDecimal.fromNumberUnsafe(digits)),
  "where a RegExp has got to": (lastIndex) => Object.assign(/a/g, { lastIndex }),
}

describe("values", () => {
  it.each(Object.entries(SUBTLE))("keep, and are told apart by, %s", (_, make) => {
    for (const twin of [make(1), copy(make(1)), decode(encode(make(1)))]) {
      expect([equals(twin, make(1)), sameOutput(twin, make(1)), keyOf(twin) === keyOf(make(1))]).toEqual([
        true,
        true,
        true,
      ])
      expect([equals(twin, make(2)), sameOutput(twin, make(2)), keyOf(twin) === keyOf(make(2))]).toEqual([
        false,
        false,
        false,
      ])
    }
  })

  it("keep having no prototype", () => {
    for (const twin of [copy(Object.create(null)), decode(encode(Object.create(null)))])
      expect("toString" in twin).toBe(false)
  })

  it("are refused on threads if they hold a symbol that no other thread knows", () => {
    expect(() => encode({ [Symbol("mine")]: 1 })).toThrow("a symbol that is not from Symbol.for")
  })

  it("survive a copy and a trip between threads", () => {
    fc.assert(
      fc.property(anything, (value) => {
        for (const twin of [copy(value), decode(encode(value))]) {
          expect(keyOf(twin)).toBe(keyOf(value))
          expect(equals(twin, value)).toBe(true)
        }
      }),
      { seed: 1, numRuns: 500 },
    )
  })

  it("share a key only if they are the same", () => {
    const seen = new Map()
    for (const value of fc.sample(small, { seed: 2, numRuns: 6000 })) {
      const key = keyOf(value)
      expect(isDeepStrictEqual(seen.has(key) ? seen.get(key) : value, value)).toBe(true)
      seen.set(key, value)
    }
    expect(seen.size).toBeGreaterThan(300)
  })

  it.each([
    [{ a: 1, b: 2 }, { b: 2, a: 1 }, true],
    [new Set([1, [2]]), new Set([[2], 1]), true],
    [Option.some({ a: 1 }), Option.some({ a: 1 }), true],
    [Stamp.make(1, 2), Stamp.make(1, 2), true],
    [Stamp.make(1, 2), Stamp.make(1, 3), false],
    [{ a: undefined }, {}, false],
    [[1], { 0: 1 }, false],
    [null, undefined, false],
    [1, 1n, false],
  ])("compare by structure: case %#", (left, right, same) => {
    expect(equals(left, right)).toBe(same)
  })

  it("take undefined and null for the same output, at any depth", () => {
    expect(sameOutput([undefined, { a: null }], [null, { a: undefined }])).toBe(true)
    expect(sameOutput(null, 0)).toBe(false)
  })

  it("refuse what has hidden contents", () => {
    class Secret {
      #value = 1
      get value() {
        return this.#value
      }
    }
    const circular: Array<unknown> = []
    circular.push(circular)
    expect(() => keyOf({ f: () => 1 })).toThrow("a function is not data")
    expect(() => keyOf(new Secret())).toThrow("private fields")
    expect(() => copy(new WeakMap())).toThrow("a WeakMap is not data")
    expect(() => keyOf(circular)).toThrow("circular")
  })

  it("keep a stamp's number to themselves", () => {
    expect(() => Stamp.make(1) < Stamp.make(2)).toThrow("use Stamp.order")
    expect(() => JSON.stringify(Stamp.make(1))).toThrow("can only be stored and compared")
  })

  it("are shown briefly", () => {
    expect(show({ a: [null, "stop", "two words", "true", 1n] })).toBe('{a: [⊥, stop, "two words", "true", "1n"]}')
  })
})
