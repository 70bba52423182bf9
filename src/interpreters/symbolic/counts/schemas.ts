// A Schema may hold a count only where it takes every integer. Its test is then run on a number in the count's place.

import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import type { AST } from "effect/SchemaAST"
import { assemble, isCount, isCountedStamp, isList, isRecord, takeApart } from "../../../base/index.ts"
import { countIn } from "./reach.ts"

/** It is among no Schema's literals. */
const SOME_INTEGER = 2 ** 52 + 2 ** 26 + 1

const hasCounts = (value: unknown): boolean => countIn(value) !== undefined

const anyInteger = (counted: object): unknown => (isCount(counted) ? SOME_INTEGER : counted)

/** A copy of a value with something else for each count, and for each stamp that is built from one. */
export const withNumbers = (value: unknown, replace: (counted: object) => unknown = anyInteger): unknown => {
  if (isCount(value) || isCountedStamp(value)) return replace(value)
  if (!hasCounts(value)) return value
  const [object, inner] = [value as object, (item: unknown) => withNumbers(item, replace)]
  if (isList(object)) return object.map(inner)
  if (!isRecord(object)) return assemble(inner(takeApart(object)) as never)
  return { ...object, ...Object.fromEntries(Object.entries(object).map(([field, item]) => [field, inner(item)])) }
}

const idOf = (annotated: { readonly annotations?: unknown }): unknown =>
  (annotated.annotations as { representation?: { id?: unknown } } | undefined)?.representation?.id

const accepts = (ast: AST, value: unknown): boolean => Schema.is(Schema.make<Schema.Top>(ast))(withNumbers(value))

/** Whether what a Schema says of a value is the same for any integers in place of its counts. */
export const ignoresCounts = (ast: AST, value: unknown): boolean => {
  if (!hasCounts(value)) return true
  if (!(ast.checks ?? []).every((check) => /^effect\/schema\/is(Int|Finite)$/.test(`${idOf(check)}`))) return false
  switch (ast._tag) {
    case "Number":
    case "Unknown":
    case "Any":
      return true
    case "Suspend":
      return ignoresCounts(ast.thunk(), value)
    case "Union":
      return (
        ast.options?.mode !== "oneOf" && ast.types.some((type) => accepts(type, value) && ignoresCounts(type, value))
      )
    case "Arrays":
      return (
        Array.isArray(value) &&
        ast.rest.length <= 1 &&
        value.every(
          (item, i) =>
            i >= ast.elements.length + ast.rest.length * value.length ||
            ignoresCounts(ast.elements[i] ?? ast.rest[0], item),
        )
      )
    case "Objects":
      return Reflect.ownKeys(value as object).every((key) =>
        [...ast.propertySignatures.filter(({ name }) => String(name) === String(key)), ...ast.indexSignatures].every(
          ({ type }) => ignoresCounts(type, Reflect.get(value as object, key)),
        ),
      )
    case "Declaration":
      if (idOf(ast) !== "effect/schema/Option") return isCountedStamp(value)
      return Option.isOption(value) && ignoresCounts(ast.typeParameters[0], Option.getOrUndefined(value))
    default:
      return false
  }
}
