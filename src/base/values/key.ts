import { type CountedStamp, isCount, TermName, termsOf } from "./count.ts"
import { isRenamed, liveRank, type Opaque, opaqueOf } from "./opaque.ts"
import { deeper, isBare, isList, isRecord, keysOf, Named, notData, takeApart } from "./parts.ts"
import { ownerOf } from "./reference.ts"

const symbolIds = new Map<symbol, number>()

const symbolKey = (symbol: symbol): string => {
  if (!symbolIds.has(symbol)) symbolIds.set(symbol, symbolIds.size)
  return `@${symbolIds.get(symbol)}`
}

const MAX_FIELD_KEYS = 1000
const fieldKeys = new Map<string | symbol, string>()

const fieldKey = (field: string | symbol): string => {
  let key = fieldKeys.get(field)
  if (key === undefined) {
    key = `${keyOf(field)}=`
    if (fieldKeys.size < MAX_FIELD_KEYS) fieldKeys.set(field, key)
  }
  return key
}

/**
 * A string that two values share only if no program can tell them apart, so even the order of a record's fields
 * counts. With `holes`, each value that may be renamed is left as a hole in the key and appended to that list.
 */
export const keyOf = (value: unknown, holes?: Array<Opaque>, depth = 0): string => {
  switch (typeof value) {
    case "number":
      return Object.is(value, -0) ? "-0" : `${value}`
    case "string":
      return `"${value.length}:${value}`
    case "boolean":
      return value ? "T" : "F"
    case "undefined":
      return "U"
    case "bigint":
      return `${value}n`
    case "symbol":
      return symbolKey(value)
    case "function":
      throw notData("a function")
    default:
      return value === null ? "_" : objectKey(value as object, holes, deeper(depth))
  }
}

const objectKey = (value: object, holes: Array<Opaque> | undefined, depth: number): string => {
  if (isList(value)) {
    let key = "["
    for (let i = 0; i < value.length; i++) key += `${keyOf(value[i], holes, depth)},`
    return `${key}]`
  }
  if (Named in value) {
    const owner = ownerOf(value)
    return `<${keyOf(value[Named])}${owner === undefined ? "" : opaqueKey(owner, holes)}>`
  }
  if (isRecord(value)) {
    let key = isBare(value) ? "{bare " : "{"
    for (const field of keysOf(value)) key += `${fieldKey(field)}${keyOf(value[field as string], holes, depth)},`
    return `${key}}`
  }
  const opaque = opaqueOf(value)
  if (opaque?.isCounted) return `built(${(opaque as CountedStamp).parts.map((part) => keyOf(part, holes))})`
  if (opaque !== undefined) return opaqueKey(opaque, holes)
  if (!isCount(value)) return `!${keyOf(takeApart(value), holes, depth)}`
  return `«${termsOf(value).map((term) => `${term.sign}${opaqueKey(new TermName(term), holes)}`)}»`
}

/** Whether the key of plain numbers could be one that was made, with holes, of counts. */
export const fitsKey = (plain: string, key: string): boolean => {
  if (!key.includes("«")) return plain === key
  const literals = key.split(/«[^»]*»/).map((text) => text.replace(/[^\w]/g, "\\$&"))
  return plain === key || new RegExp(`^${literals.join("-?\\d+")}$`).test(plain)
}

const opaqueKey = (opaque: Opaque, holes: Array<Opaque> | undefined): string => {
  const rank = liveRank(opaque)
  const sort = opaque.sort === undefined ? "" : keyOf(opaque.label)
  if (holes === undefined || !isRenamed(opaque)) return `${opaque.kind}(${rank},${opaque.tie})${sort}`
  holes.push(opaque)
  return `?${sort}`
}
