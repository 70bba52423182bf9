import type * as Schema from "effect/Schema"

const signatures = new WeakMap<object, string>()

const walk = (node: unknown, open: Set<object>): string => {
  if (typeof node === "function") return ""
  if (typeof node !== "object" || node === null || node instanceof RegExp) return String(node)
  if (open.has(node)) return "^"
  open.add(node)
  const fields = Object.entries(node).flatMap(([name, field]) =>
    field === undefined ? [] : `${name}:${walk(field, open)}`,
  )
  open.delete(node)
  return `{${fields.join()}}`
}

/** Equal for Schemas that were built the same way, even on different threads. Functions inside are not compared. */
export const schemaSignature = (schema: Schema.Top): string => {
  let signature = signatures.get(schema.ast)
  if (signature === undefined) {
    signature = walk(schema.ast, new Set())
    signatures.set(schema.ast, signature)
  }
  return signature
}
