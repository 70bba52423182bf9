import { CountedStamp, isCount, renamedCount } from "./count.ts"
import { type Opaque, type OpaqueKind, opaqueOf } from "./opaque.ts"
import { assemble, deeper, isBare, isList, isRecord, keysOf, Named, notData, takeApart } from "./parts.ts"
import { type Owned, ownerOf } from "./reference.ts"

export type Rename = (opaque: Opaque) => Opaque

/**
 * A deep copy, with each opaque value passed through `rename`. Values are copied into and out of shared memory, so
 * neither mutation nor object identity can carry information between processes.
 */
export const copy = <A>(value: A, rename?: Rename, depth = 0): A => {
  if (typeof value === "function") throw notData("a function")
  return typeof value === "object" && value !== null ? (copyObject(value, rename, deeper(depth)) as A) : value
}

const copyObject = (value: object, rename: Rename | undefined, depth: number): unknown => {
  if (isList(value)) {
    const items: Array<unknown> = []
    for (let i = 0; i < value.length; i++) items.push(copy(value[i], rename, depth))
    return items
  }
  if (Named in value) {
    const owner = rename && ownerOf(value)
    return owner ? Reflect.get(rename(owner).face, (value as unknown as Owned).field) : value
  }
  if (isRecord(value)) {
    const fields = isBare(value) ? Object.assign(Object.create(null), value) : { ...value }
    for (const field of keysOf(value) as Array<string>) {
      const item = value[field]
      if (typeof item === "object" || typeof item === "function") fields[field] = copy(item, rename, depth)
    }
    return fields
  }
  const opaque = opaqueOf(value)
  if (opaque?.isCounted) return new CountedStamp(copy((opaque as CountedStamp).parts, rename))
  if (opaque !== undefined) return rename === undefined ? value : rename(opaque).face
  if (isCount(value)) return rename === undefined ? value : renamedCount(value, rename)
  return assemble(copy(takeApart(value), rename, depth))
}

/** The opaque values of one kind in a value, each once. */
export const opaquesIn = (value: unknown, kind: OpaqueKind): Array<Opaque> => {
  const found = new Set<Opaque>()
  copy(value, (opaque) => {
    if (opaque.kind === kind) found.add(opaque)
    return opaque
  })
  return [...found]
}
