import type { NodePath } from "@babel/traverse"
import type { Function as FunctionNode, Node } from "@babel/types"

export type FunctionPath = NodePath<FunctionNode>

const WRAPPERS = [
  "ParenthesizedExpression",
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TSInstantiationExpression",
]

export const isWrapper = (node: Node): node is Node & { expression: Node } => WRAPPERS.includes(node.type)

/** An expression without its brackets and casts. */
export const unwrapped = (node: Node): Node => (isWrapper(node) ? unwrapped(node.expression) : node)

/** An expression with them. */
export const withWrappers = (path: NodePath): NodePath =>
  path.parentPath !== null && isWrapper(path.parent) && path.key === "expression" ? withWrappers(path.parentPath) : path

/** Whether all that is done with a value is to ask if it is true, to order it, or to compare it with a literal. */
export const isOnlyTested = (path: NodePath): boolean => {
  const { parent, parentPath, key } = withWrappers(path)
  if (parent.type === "UnaryExpression") return parent.operator === "!"
  if (parent.type === "LogicalExpression") return parent.operator !== "??" && isOnlyTested(parentPath as NodePath)
  if (parent.type !== "BinaryExpression") return key === "test" && parent.type !== "SwitchCase"
  const other = unwrapped(key === "left" ? parent.right : parent.left)
  return /^[<>]=?$/.test(parent.operator) || (/^[!=]==?$/.test(parent.operator) && other.type.endsWith("Literal"))
}

export const isClosure = (node: Node): boolean =>
  node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression" || node.type === "ClassExpression"

/** The function in whose body a node is evaluated. Parameters, fields and the top level have none. */
export const hostOf = (path: NodePath): FunctionPath | undefined => {
  for (let at = path; at.parentPath !== null; at = at.parentPath) {
    const parent = at.parentPath
    if (parent.isFunction() && at.key !== "key" && at.listKey !== "decorators")
      return at.key === "body" ? parent : undefined
    if (parent.isClassBody() && !at.isFunction()) return undefined
  }
  return undefined
}

/** `a.b` gives ["a", "b"], `a` gives ["a"], and anything else nothing. */
export const dottedName = (given: Node): Array<string> => {
  const node = unwrapped(given)
  if (node.type === "Identifier") return [node.name]
  if (node.type !== "MemberExpression" || node.computed || node.property.type !== "Identifier") return []
  const object = dottedName(node.object)
  return object.length === 0 ? [] : [...object, node.property.name]
}

/** The package that a name is imported from, if it is. */
export const importedFrom = (path: NodePath, name: string): string | undefined => {
  const declaration = path.scope.getBinding(name)?.path.parent
  return declaration?.type === "ImportDeclaration" ? declaration.source.value : undefined
}

/** The name of the function of Effect's that an expression stands for, as in `Effect.retry`. */
export const effectFunctionAt = (path: NodePath): string | undefined => {
  const [first, ...rest] = dottedName(path.node)
  const source = first === undefined ? undefined : importedFrom(path, first)
  const specifier = path.scope.getBinding(first ?? "")?.path.node
  const imported = specifier?.type === "ImportSpecifier" ? dottedName(specifier.imported) : []
  const full = [source, ...imported, ...rest].join("/")
  return /^effect\/Effect\/\w+$/.test(full) ? full.split("/")[2] : undefined
}

export const lineOf = (node: Node): number => node.loc?.start.line ?? 0
