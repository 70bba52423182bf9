import { isOpaque, type Opaque } from "./opaque.ts"
import { assemble, deeper, isBare, isList, isRecord, keysOf, Named, notData, takeApart } from "./parts.ts"

export type Restamp = (stamp: Opaque) => Opaque

/**
 * A deep copy, with each fresh stamp passed through `restamp`. Values are copied into and out of shared memory, so
 * neither mutation nor object identity can carry information between processes.
 */
export const copy = <A>(value: A, restamp?: Restamp, depth = 0): A => {
  if (typeof value === "function") throw notData("a function")
  return typeof value === "object" && value !== null ? (copyObject(value, restamp, deeper(depth)) as A) : value
}

const copyObject = (value: object, restamp: Restamp | undefined, depth: number): unknown => {
  if (isList(value)) {
    const items: Array<unknown> = []
    for (let i = 0; i < value.length; i++) items.push(copy(value[i], restamp, depth))
    return items
  }
  if (Named in value) return value
  if (isRecord(value)) {
    const fields = isBare(value) ? Object.assign(Object.create(null), value) : { ...value }
    for (const field of keysOf(value) as Array<string>) {
      const item = value[field]
      if (typeof item === "object" || typeof item === "function") fields[field] = copy(item, restamp, depth)
    }
    return fields
  }
  if (isOpaque(value)) return restamp !== undefined && value.kind === "fresh" ? restamp(value) : value
  return assemble(copy(takeApart(value), restamp, depth))
}
