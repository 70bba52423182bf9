import * as BigDecimal from "effect/BigDecimal"
import * as Chunk from "effect/Chunk"
import * as HashMap from "effect/HashMap"
import * as HashSet from "effect/HashSet"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"
import * as Result from "effect/Result"
import { Misuse } from "./misuse.ts"

/** Descriptions such as registers carry this key. They stand for their name and are never taken apart. */
export const Named: unique symbol = Symbol.for("waitfree/Named")

/** An object that is neither an array nor a plain record, as a tag and plain contents. */
export type Parts = readonly [tag: string, contents: unknown]

const MAX_DEPTH = 1000

export const deeper = (depth: number): number => {
  if (depth < MAX_DEPTH) return depth + 1
  throw new Misuse(`the value is circular, or nested more than ${MAX_DEPTH} deep`)
}

export const notData = (what: string): TypeError =>
  new Misuse(`${what} is not data: values are compared by structure, so use arrays, records and primitives`)

const hasPlainPrototype = (value: object): boolean => {
  const prototype = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === null) return true
  // It may come from another realm, as under a test runner that uses node:vm.
  return Object.getPrototypeOf(prototype) === null && prototype.constructor?.name === "Object"
}

/** Whether the value is all in its enumerable fields. Any other object has to be taken apart. */
export const isRecord = (value: object): value is Record<string, unknown> =>
  hasPlainPrototype(value) && Object.getOwnPropertyNames(value).length === Object.keys(value).length

/** Whether a record has no prototype, as one from `Object.groupBy` has none. */
export const isBare = (record: object): boolean => Object.getPrototypeOf(record) === null

const isIndex = (key: PropertyKey): boolean => typeof key === "string" && /^(0|[1-9]\d*)$/.test(key)

/** Whether the value is an array with nothing but items. The result of a match, for one, also has fields. */
export const isList = (value: object): value is Array<unknown> =>
  Array.isArray(value) &&
  (value.constructor === Array || value.constructor.name === "Array") &&
  // A hole would make up for a field in the count.
  ((Object.values(value).length === value.length && !value.includes(undefined)) || Object.keys(value).every(isIndex))

type Field = readonly [key: PropertyKey, value: unknown, enumerable: boolean]

/** An error's stack says where it was made, and Effect keeps caches of its own in hidden fields. */
const isIncidental = (value: object, key: PropertyKey): boolean =>
  !Object.prototype.propertyIsEnumerable.call(value, key) &&
  (key === "stack" || /^~?effect\//.test(typeof key === "symbol" ? (key.description ?? "") : String(key)))

/** Own fields: a record of the enumerable ones, and the others too if there are any. */
const fieldsOf = (value: object, skip: (key: PropertyKey) => boolean = () => false): Fields => {
  const [shown, hidden]: Array<Record<PropertyKey, unknown>> = [{}, {}]
  for (const key of Reflect.ownKeys(value)) {
    if (skip(key) || isIncidental(value, key)) continue
    const isShown = Object.prototype.propertyIsEnumerable.call(value, key)
    define(isShown ? shown : hidden, [key, (value as typeof shown)[key], true])
  }
  if (value instanceof Error) return { ...shown, message: value.message, ...hidden }
  return Reflect.ownKeys(hidden).length === 0 ? shown : [shown, hidden]
}

type Fields = object | readonly [shown: object, hidden: object]

const OPEN = { writable: true, configurable: true } as const

const define = (target: object, [key, value, enumerable]: Field): void =>
  void Object.defineProperty(target, key, Object.hasOwn(target, key) ? { value } : { value, enumerable, ...OPEN })

const withFields = (target: object, fields: Fields): object => {
  for (const [i, part] of (Array.isArray(fields) ? fields : [fields]).entries())
    for (const key of Reflect.ownKeys(part)) define(target, [key, part[key], i === 0])
  return target
}

const builders = new Map<string, (contents: never) => unknown>([
  ["Object", (fields: Fields) => withFields({}, fields)],
  ["Array", ([items, fields]: [Array<unknown>, Fields]) => withFields(items, fields)],
  ["Map", (entries: Array<[unknown, unknown]>) => new Map(entries)],
  ["Set", (members: Array<unknown>) => new Set(members)],
  ["HashMap", HashMap.fromIterable],
  ["HashSet", HashSet.fromIterable],
  ["BigDecimal", ([digits, scale]: [bigint, number]) => BigDecimal.make(digits, scale)],
  ["Redacted", Redacted.make],
  ["Chunk", Chunk.fromIterable],
  ["Date", (time: number) => new Date(time)],
  ["URL", (href: string) => new URL(href)],
  ["RegExp", ([source, flags]: [string, string]) => new RegExp(source, flags)],
  ["Uint8Array", (bytes: Array<number>) => Uint8Array.from(bytes)],
])
const classTags = new WeakMap<object, string>()

export const hasPrivateFields = (prototype: object | null): boolean =>
  prototype !== null &&
  (/\.#[\w$]|__private(Get|Add)|__classPrivateField/.test(
    typeof prototype.constructor === "function" ? String(prototype.constructor) : "",
  ) ||
    hasPrivateFields(Object.getPrototypeOf(prototype)))

const classTag = (prototype: { readonly _tag?: unknown }, build: (contents: never) => object): string => {
  const known = classTags.get(prototype)
  if (known !== undefined) return known
  const name = typeof prototype._tag === "string" ? prototype._tag : prototype.constructor.name
  if (hasPrivateFields(prototype)) throw notData(`a ${name}, which has private fields,`)
  let tag = name
  while (builders.has(tag)) tag += "'"
  classTags.set(prototype, tag)
  builders.set(tag, build)
  return tag
}

const builtInParts = (value: object, kind: string): Parts | undefined => {
  if (Array.isArray(value))
    return ["Array", [Array.from(value), fieldsOf(value, (key) => key === "length" || isIndex(key))]]
  if (kind === "Map" || kind === "Set" || kind === "Uint8Array") return [kind, [...(value as Iterable<unknown>)]]
  if (kind === "Date") return [kind, (value as Date).getTime()]
  if (kind === "URL") return [kind, (value as URL).href]
  return kind === "RegExp" ? [kind, [(value as RegExp).source, (value as RegExp).flags]] : undefined
}

/** What a built-in object has besides its contents. */
const addedFieldsOf = (value: object, kind: string): Fields =>
  kind === "URL" || kind === "Array"
    ? {}
    : fieldsOf(value, (key) => (key === "lastIndex" && (value as RegExp).lastIndex === 0) || isIndex(key))

/** Nothing that a program could tell two values by is left out: what cannot be kept is refused. */
export const takeApart = (value: object): Parts => {
  if (HashMap.isHashMap(value)) return ["HashMap", [...value]]
  if (HashSet.isHashSet(value)) return ["HashSet", [...value]]
  if (Chunk.isChunk(value)) return ["Chunk", [...value]]
  if (BigDecimal.isBigDecimal(value))
    return ["BigDecimal", [BigDecimal.normalize(value).value, BigDecimal.normalize(value).scale]]
  if (Redacted.isRedacted(value)) return ["Redacted", Redacted.value(value)]
  const prototype = Object.getPrototypeOf(value)
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1)
  const parts = builtInParts(value, kind)
  if (parts !== undefined) {
    const added = addedFieldsOf(value, kind)
    if (prototype.constructor.name === kind && Reflect.ownKeys(added).length === 0) return parts
    const build = ([inner, fields]: [Parts, Fields]) =>
      withFields(Object.setPrototypeOf(assemble(inner), prototype), fields)
    return [classTag(prototype, build), [parts, added]]
  }
  if (kind !== "Object" && kind !== "Error" && !(value instanceof Error)) throw notData(`a ${kind}`)
  if (hasPlainPrototype(value)) return ["Object", fieldsOf(value)]
  return [classTag(prototype, (fields: Fields) => withFields(Object.create(prototype), fields)), fieldsOf(value)]
}

export const assemble = ([tag, contents]: Parts): unknown => {
  const build = builders.get(tag)
  if (build === undefined) throw new Misuse(`an instance of ${tag} cannot leave its thread: use a plain record`)
  return build(contents as never)
}

/** The enumerable keys of a record, symbols included, in the order a program would see them. */
export const keysOf = (record: object): Array<string | symbol> => {
  const symbols = Object.getOwnPropertySymbols(record)
  return symbols.length === 0 ? Object.keys(record) : [...Object.keys(record), ...symbols]
}

// Every thread knows these classes, whether or not it has made one yet.
for (const value of [Option.some(0), Option.none(), Result.succeed(0), Result.fail(0)]) takeApart(value)
if (globalThis.Buffer !== undefined) takeApart(globalThis.Buffer.of())
const universal = new Set(builders.keys())

export const isUniversal = (tag: string): boolean => universal.has(tag)
