import * as Cause from "effect/Cause"
import * as Equal from "effect/Equal"
import * as Exit from "effect/Exit"
import { arithmeticAmong } from "./count.ts"
import { opaqueOf } from "./opaque.ts"
import { deeper, isList, isRecord, isUniversal, keysOf, Named, takeApart } from "./parts.ts"
import { ownerOf } from "./reference.ts"

type Same = (left: unknown, right: unknown) => boolean

const UNORDERED = ["Set", "Map", "HashSet", "HashMap"]

const payloadsOf = ({ reasons }: Cause.Cause<unknown>): Array<unknown> =>
  reasons.map((reason) => [reason._tag, Cause.squash(Cause.fromReasons([reason]))])

const sameMembers = (left: ReadonlyArray<unknown>, right: ReadonlyArray<unknown>, same: Same): boolean => {
  const unmatched = [...right]
  return (
    left.length === right.length &&
    left.every((member) => {
      const at = unmatched.findIndex((other) => same(member, other))
      return at >= 0 && unmatched.splice(at, 1).length > 0
    })
  )
}

const structurally = (left: unknown, right: unknown, nullish: boolean, depth: number): boolean => {
  if (left === right || Object.is(left, right)) return true
  if (left === null || left === undefined || right === null || right === undefined) {
    return nullish && (left ?? null) === (right ?? null)
  }
  const arithmetic = arithmeticAmong(left, right)
  if (arithmetic !== undefined) return arithmetic.equal(left, right)
  if (typeof left !== "object" || typeof right !== "object") return false
  const same: Same = (a, b) => structurally(a, b, nullish, deeper(depth))
  if (isList(left) || isList(right)) {
    if (!isList(left) || !isList(right) || left.length !== right.length) return false
    return Array.from(left).every((item, i) => same(item, right[i]))
  }
  if (Named in left || Named in right)
    return Named in left && Named in right && left[Named] === right[Named] && ownerOf(left) === ownerOf(right)
  if (isRecord(left) || isRecord(right)) {
    if (!isRecord(left) || !isRecord(right)) return false
    const fields = [...keysOf(left), ...keysOf(right)] as Array<string>
    return fields.every(
      (field) =>
        (nullish || Object.hasOwn(left, field) === Object.hasOwn(right, field)) && same(left[field], right[field]),
    )
  }
  if (opaqueOf(left) ?? opaqueOf(right)) return Equal.equals(left, right)
  const [tag, contents] = takeApart(left)
  // A class may say what its equality is. Effect's containers would ask Effect about their members, and not us.
  if (Equal.isEqual(left) && !isUniversal(tag) && !Exit.isExit(left) && !Cause.isCause(left))
    return Equal.equals(left, right)
  if (Cause.isCause(left)) return Cause.isCause(right) && same(payloadsOf(left), payloadsOf(right))
  const [otherTag, otherContents] = takeApart(right)
  if (tag !== otherTag) return false
  return UNORDERED.includes(tag)
    ? sameMembers(contents as Array<unknown>, otherContents as Array<unknown>, same)
    : same(contents, otherContents)
}

/** Structural equality. The order of a record's fields, or of a Set's or Map's members, does not count. */
export const equals = (left: unknown, right: unknown): boolean => structurally(left, right, false, 0)

/** Equality of the outputs of calls, in which `undefined` and `null` are the same. */
export const sameOutput = (left: unknown, right: unknown): boolean => structurally(left, right, true, 0)
