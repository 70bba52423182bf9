import * as Schema from "effect/Schema"
import {
  assemble,
  deeper,
  equals,
  isBare,
  isList,
  isRecord,
  isUniversal,
  keysOf,
  Named,
  notData,
  type OpaqueKind,
  opaque,
  opaqueOf,
  takeApart,
} from "../../../base/index.ts"

/*
 * Values cross threads as JSON, in which every array starts with a tag. Plain data needs no Schema for that. An
 * instance of a class does, since the reading thread may never have seen the class.
 */

const UNSENDABLE: Partial<Record<string, string>> = { object: "register", symbol: "symbol that is not from Symbol.for" }

interface Notes {
  sawClass: boolean
}

const toWire = (value: unknown, notes: Notes, depth: number): unknown => {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value
  if (typeof value === "number")
    return Object.is(value, -0) ? ["number", "-0"] : Number.isFinite(value) ? value : ["number", `${value}`]
  if (value === undefined) return ["undefined"]
  if (typeof value === "bigint") return ["bigint", `${value}`]
  if (typeof value === "symbol" && Symbol.keyFor(value) !== undefined) return ["symbol", Symbol.keyFor(value)]
  if (typeof value !== "object" || Named in value)
    throw notData(`on threads, a ${UNSENDABLE[typeof value] ?? typeof value}`)
  const inner = (item: unknown) => toWire(item, notes, deeper(depth))
  if (isList(value)) return ["", ...Array.from(value, inner)]
  if (isRecord(value)) {
    if (isBare(value) || Object.getOwnPropertySymbols(value).length > 0)
      return ["entries", inner(keysOf(value).map((key) => [key, value[key as string]])), isBare(value)]
    const fields = { ...value }
    for (const field of Object.keys(fields)) fields[field] = inner(fields[field])
    return fields
  }
  const behind = opaqueOf(value)
  if (behind !== undefined) return ["opaque", behind.kind, behind.rank, behind.tie, behind.label]
  const [tag, contents] = takeApart(value)
  notes.sawClass ||= !isUniversal(tag)
  return ["parts", tag, inner(contents)]
}

const fromWire = (wire: unknown): unknown => {
  if (typeof wire !== "object" || wire === null) return wire
  if (!Array.isArray(wire)) {
    const fields = wire as Record<string, unknown>
    for (const field of Object.keys(fields)) fields[field] = fromWire(fields[field])
    return fields
  }
  switch (wire[0]) {
    case "":
      return wire.slice(1).map(fromWire)
    case "entries": {
      const record = Object.fromEntries(fromWire(wire[1]) as Array<[PropertyKey, unknown]>)
      return wire[2] ? Object.setPrototypeOf(record, null) : record
    }
    case "number":
      return Number(wire[1])
    case "bigint":
      return BigInt(wire[1])
    case "symbol":
      return Symbol.for(wire[1])
    case "opaque":
      return opaque(wire[1] as OpaqueKind, wire[2], wire[3], wire[4]).face
    case "parts":
      return assemble([wire[1], fromWire(wire[2])])
    default:
      return undefined
  }
}

const codecs = new WeakMap<Schema.Top, Schema.Codec<unknown, unknown>>()

const codecOf = (schema: Schema.Top): Schema.Codec<unknown, unknown> => {
  if (!codecs.has(schema))
    codecs.set(schema, Schema.toCodecJson(Schema.toType(schema)) as Schema.Codec<unknown, unknown>)
  return codecs.get(schema) as Schema.Codec<unknown, unknown>
}

export const encode = (value: unknown, schema?: Schema.Top): string => {
  const notes = { sawClass: false }
  const wire = toWire(value, notes, 0)
  if (!notes.sawClass || schema === undefined) return JSON.stringify(wire)
  const encoded = Schema.encodeUnknownOption(codecOf(schema))(value)
  const text = encoded._tag === "Some" ? JSON.stringify(["schema", encoded.value]) : undefined
  // A Schema drops the fields that it does not list.
  return text !== undefined && equals(decode(text, schema), value) ? text : JSON.stringify(wire)
}

export const decode = (text: string, schema?: Schema.Top): unknown => {
  const wire = JSON.parse(text)
  return wire?.[0] === "schema" && schema !== undefined
    ? Schema.decodeUnknownSync(codecOf(schema))(wire[1])
    : fromWire(wire)
}
