import type * as Schema from "effect/Schema"
import { arithmeticOf, isCount } from "./count.ts"
import { isOpaque, opaqueOf } from "./opaque.ts"
import { deeper, isRecord, Named, takeApart } from "./parts.ts"
import { nameOfReference, type Owned, ownerOf } from "./reference.ts"

/** The name of a register or the like. That of a field begins with its node's. */
export const nameOfDescription = (description: object): string => {
  const owner = ownerOf(description)
  return owner ? `${nameOfReference(owner)}.${(description as Owned).field}` : String(Reflect.get(description, Named))
}

/** A value as it appears in a report. This is for reading and comparing; it is never decoded. */
export const toJson = (value: unknown, depth = 0): Schema.Json => {
  if (value === undefined || value === null) return null
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value)
  if (typeof value === "string" || typeof value === "boolean") return value
  if (typeof value === "bigint") return `${value}n`
  if (typeof value !== "object") return String(value)
  const inner = (item: unknown) => toJson(item, deeper(depth))
  if (Array.isArray(value)) return Array.from(value, inner)
  if (Named in value) return nameOfDescription(value)
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, inner(item)]))
  if (isCount(value)) return arithmeticOf(value).escape(value, "shows it")
  if (isOpaque(value)) {
    if (value.kind === "input") return value.label
    return value.kind === "fresh" ? `t${value.rank}` : `t${value.rank}.${value.tie}`
  }
  const reference = opaqueOf(value)
  if (reference !== undefined) return nameOfReference(reference)
  const [tag, contents] = takeApart(value)
  return { [tag]: tag === "Redacted" ? null : inner(contents) }
}

const WORD = /^([A-Za-z_][\w.-]*|-Infinity)$/
const isBareWord = (text: string): boolean => WORD.test(text) && text !== "true" && text !== "false"

/** One line of text for a value from `toJson`, with ⊥ for "no value". */
export const showJson = (value: Schema.Json | undefined): string => {
  if (value === null || value === undefined) return "⊥"
  if (typeof value === "string") return isBareWord(value) ? value : JSON.stringify(value)
  if (typeof value !== "object") return String(value)
  if (Array.isArray(value)) return `[${value.map(showJson).join(", ")}]`
  const fields = Object.entries(value).map(([field, item]) => `${showJson(field)}: ${showJson(item)}`)
  return `{${fields.join(", ")}}`
}

export const show = (value: unknown): string => showJson(toJson(value))

const withSortedFields = (_: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value

/** JSON text that does not depend on the order of fields. */
export const sortedJson = (json: unknown): string => JSON.stringify(json, withSortedFields)
