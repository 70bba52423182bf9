export { copy } from "./copy.ts"
export { equals, sameOutput } from "./equals.ts"
export { Interner } from "./interner.ts"
export { show, showJson, toJson } from "./json.ts"
export { keyOf } from "./key.ts"
export { compare, isOpaque, Opaque, type OpaqueKind, opaque, opaqueSchema, opaquesMade } from "./opaque.ts"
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
