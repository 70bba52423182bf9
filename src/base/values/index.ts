export { copy, opaquesIn } from "./copy.ts"
export type { Arithmetic, Integer, Root, Term } from "./count.ts"
export { Count, CountedStamp, isCount, isCountedStamp, plus, TermName, termsOf } from "./count.ts"
export { equals, sameOutput } from "./equals.ts"
export { globally } from "./globally.ts"
export { mapIntegers } from "./integers.ts"
export { Interner } from "./interner.ts"
export { nameOfDescription, show, showJson, sortedJson, toJson } from "./json.ts"
export { fitsKey, keyOf } from "./key.ts"
export { Misuse } from "./misuse.ts"
export {
  compare,
  declared,
  isOpaque,
  isRenamed,
  leaked,
  liveRank,
  Opaque,
  OpaqueId,
  type OpaqueKind,
  opaque,
  opaqueOf,
  opaqueSchema,
  opaquesMade,
  type Sort,
} from "./opaque.ts"
export {
  assemble,
  deeper,
  hasPrivateFields,
  isBare,
  isList,
  isRecord,
  isUniversal,
  keysOf,
  Named,
  notData,
  takeApart,
} from "./parts.ts"
export { ITEMS, nameOfReference, newReference, type Owned, Owner, ownerOf, Reference, withNames } from "./reference.ts"
