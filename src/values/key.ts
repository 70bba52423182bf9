import { isOpaque, liveRank, type Opaque } from "./opaque.ts"
import { deeper, isBare, isList, isRecord, keysOf, Named, notData, takeApart } from "./parts.ts"

const symbolIds = new Map<symbol, number>()

const symbolKey = (symbol: symbol): string => {
  if (!symbolIds.has(symbol)) symbolIds.set(symbol, symbolIds.size)
  return `@${symbolIds.get(symbol)}`
}

/**
 * A string that two values share only if no program can tell them apart, so even the order of a record's fields
 * counts. With `stamps`, each fresh stamp is left as a hole in the key and appended to that list.
 */
export const keyOf = (value: unknown, stamps?: Array<Opaque>, depth = 0): string => {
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
      return value === null ? "_" : objectKey(value as object, stamps, deeper(depth))
  }
}

const objectKey = (value: object, stamps: Array<Opaque> | undefined, depth: number): string => {
  if (isList(value)) {
    let key = "["
    for (let i = 0; i < value.length; i++) key += `${keyOf(value[i], stamps, depth)},`
    return `${key}]`
  }
  if (Named in value) return `<${keyOf(value[Named])}>`
  if (isRecord(value)) {
    let key = isBare(value) ? "{bare " : "{"
    for (const field of keysOf(value)) key += `${keyOf(field)}=${keyOf(value[field as string], stamps, depth)},`
    return `${key}}`
  }
  if (isOpaque(value)) {
    const rank = liveRank(value)
    if (stamps === undefined || value.kind !== "fresh") return `${value.kind}(${rank},${value.tie})`
    stamps.push(value)
    return "?"
  }
  return `!${keyOf(takeApart(value), stamps, depth)}`
}
