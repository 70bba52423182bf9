import { isList, isRecord, keysOf, Named } from "./parts.ts"

/** A value with `change` applied to each integer in its lists and records. `path` says where that is, as `.tag` or `[1]`. */
export const mapIntegers = <A>(value: A, change: (integer: number, path: string) => unknown, path = ""): A => {
  if (typeof value === "number") return Number.isSafeInteger(value) ? (change(value, path) as A) : value
  if (typeof value !== "object" || value === null || Named in value) return value
  if (isList(value)) return value.map((item, i) => mapIntegers(item, change, `${path}[${i}]`)) as A
  if (!isRecord(value)) return value
  const fields = Object.create(Object.getPrototypeOf(value), Object.getOwnPropertyDescriptors(value))
  for (const field of keysOf(value)) fields[field] = mapIntegers(fields[field], change, `${path}.${String(field)}`)
  return fields
}
