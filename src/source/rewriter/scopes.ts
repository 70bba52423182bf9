import type { Binding, NodePath } from "@babel/traverse"
import { endOf, isWithin, startOf } from "./edits.ts"
import { mayBeSkipped } from "./holdings.ts"
import { type Facts, ownerOf } from "./survey.ts"
import { lineOf } from "./syntax.ts"

/** Whether a variable is sure to have been declared whenever `path` is evaluated. */
const isDeclaredAt = (binding: Binding, path: NodePath): boolean => {
  if (binding.kind === "param" || binding.kind === "var") return true
  const declaration = binding.path.isCatchClause() ? binding.identifier : binding.path.node
  if (binding.path.isFunction() || binding.path.isClass() || endOf(declaration) > startOf(path.node)) return false
  // A function that is hoisted can run before what stands above it.
  const hoisted = path.find((at) => at.isFunctionDeclaration() && !isWithin(binding.identifier, at.node))
  return hoisted === null && !mayBeSkipped(binding, path.node)
}

/**
 * The arguments that describe a `yield*` for a counterexample: its line, its function's first and last, the variables in
 * scope, and the lines of its loops. Those of a module are left out. So are those of a plain function round the generator, unless it uses them,
 * and their names start with `^`.
 */
export const scopeAt = (path: NodePath, facts: Facts): string => {
  const shown = Object.values(path.scope.getAllBindings()).flatMap((binding) => {
    const owner = ownerOf(binding)?.node as Facts["path"]["node"] | undefined
    const isMentioned = facts.outer.some((mention) => mention.binding === binding)
    const isInBody = owner !== undefined && isWithin(path.node, owner.body)
    if (!isInBody || !(owner.generator || isMentioned) || !isDeclaredAt(binding, path) || !hasValue(binding)) return []
    return { at: startOf(binding.identifier), name: binding.identifier.name, mark: owner.generator ? "" : "^" }
  })
  shown.sort((a, b) => a.at - b.at)
  const { loc, body } = facts.path.node
  const isWrapper =
    body.type === "BlockStatement" && body.body.length === 1 && facts.yields.length === 1 && facts.loops.length === 0
  const names = shown.map(({ mark, name }) => mark + name)
  const loops = facts.loops.flatMap(({ node }) => (isWithin(path.node, node) ? lineOf(node) : []))
  const description = `${path.node.loc?.start.line} ${loc?.start.line} ${loc?.end.line} ${Number(isWrapper)} ${names} ${loops}`
  return [JSON.stringify(description), ...shown.map(({ name }) => name)].join(", ")
}

/** TypeScript erases some of what it declares. */
const hasValue = ({ path, identifier }: Binding): boolean =>
  !path.type.startsWith("TS") && identifier.name !== "this" && !(path.parent as { declare?: boolean }).declare
