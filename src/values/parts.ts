import * as Chunk from "effect/Chunk"
import * as HashMap from "effect/HashMap"
import * as HashSet from "effect/HashSet"
import * as Option from "effect/Option"
import * as Result from "effect/Result"

/** Descriptions such as registers carry this key. They stand for their name and are never taken apart. */
export const Named: unique symbol = Symbol.for("waitfree/Named")

/** An object that is neither an array nor a plain record, as a tag and plain contents. */
export type Parts = readonly [tag: string, contents: unknown]

const MAX_DEPTH = 1000

export const deeper = (depth: number): number => {
  if (depth < MAX_DEPTH) return depth + 1
  throw new TypeError(`the value is circular, or nested more than ${MAX_DEPTH} deep`)
}

export const notData = (what: string): TypeError =>
  new TypeError(`${what} is not data: values are compared by structure, so use arrays, records and primitives`)

export const isRecord = (value: object): value is Record<string, unknown> => {
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

const builders = new Map<string, (contents: never) => unknown>([
  ["Map", (entries: Array<[unknown, unknown]>) => new Map(entries)],
  ["Set", (members: Array<unknown>) => new Set(members)],
  ["HashMap", HashMap.fromIterable],
  ["HashSet", HashSet.fromIterable],
  ["Chunk", Chunk.fromIterable],
  ["Date", (time: number) => new Date(time)],
  ["URL", (href: string) => new URL(href)],
  ["RegExp", ([source, flags]: [string, string]) => new RegExp(source, flags)],
  ["Uint8Array", (bytes: Array<number>) => Uint8Array.from(bytes)],
])
const classTags = new WeakMap<object, string>()

const hasPrivateFields = (prototype: object | null): boolean =>
  prototype !== null &&
  (/\.#[\w$]|__private(Get|Add)|__classPrivateField/.test(String(prototype.constructor)) ||
    hasPrivateFields(Object.getPrototypeOf(prototype)))

const classTag = (prototype: { readonly _tag?: unknown }): string => {
  const known = classTags.get(prototype)
  if (known !== undefined) return known
  const name = typeof prototype._tag === "string" ? prototype._tag : prototype.constructor.name
  if (hasPrivateFields(prototype)) throw notData(`a ${name}, which has private fields,`)
  let tag = name
  while (builders.has(tag)) tag += "'"
  classTags.set(prototype, tag)
  builders.set(tag, (fields: object) =>
    Object.create(prototype, Object.getOwnPropertyDescriptors(fields) as PropertyDescriptorMap),
  )
  return tag
}

export const takeApart = (value: object): Parts => {
  if (value instanceof Map) return ["Map", [...value]]
  if (value instanceof Set) return ["Set", [...value]]
  if (HashMap.isHashMap(value)) return ["HashMap", [...value]]
  if (HashSet.isHashSet(value)) return ["HashSet", [...value]]
  if (Chunk.isChunk(value)) return ["Chunk", [...value]]
  if (value instanceof Date) return ["Date", value.getTime()]
  if (value instanceof URL) return ["URL", value.href]
  if (value instanceof RegExp) return ["RegExp", [value.source, value.flags]]
  if (value instanceof Uint8Array) return ["Uint8Array", [...value]]
  const tag = () => classTag(Object.getPrototypeOf(value))
  if (value instanceof Error) return [tag(), { ...value, message: value.message }]
  const builtIn = Object.prototype.toString.call(value).slice("[object ".length, -1)
  if (builtIn !== "Object") throw notData(`a ${builtIn}`)
  return [tag(), { ...value }]
}

export const assemble = ([tag, contents]: Parts): unknown => {
  const build = builders.get(tag)
  if (build === undefined) throw new TypeError(`an instance of ${tag} cannot leave its thread: use a plain record`)
  return build(contents as never)
}

/** The enumerable keys of a record, symbols included, in the order a program would see them. */
export const keysOf = (record: object): Array<string | symbol> => {
  const symbols = Object.getOwnPropertySymbols(record)
  return symbols.length === 0 ? Object.keys(record) : [...Object.keys(record), ...symbols]
}

// Every thread knows these classes, whether or not it has made one yet.
for (const value of [Option.some(0), Option.none(), Result.succeed(0), Result.fail(0)]) takeApart(value)
const universal = new Set(builders.keys())

export const isUniversal = (tag: string): boolean => universal.has(tag)
