import type { Binding, NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { dottedName, effectFunctionAt, unwrapped, withWrappers } from "./syntax.ts"

/** One place where a variable is read or assigned. */
export interface Mention {
  readonly path: NodePath
  readonly binding: Binding
  readonly writes: boolean
}

const PATTERNS = ["ArrayPattern", "ObjectPattern", "RestElement"]

export const isWritten = (given: NodePath): boolean => {
  const { parent, parentPath, key } = withWrappers(given)
  if (parentPath === null) return false
  const inPattern =
    PATTERNS.includes(parent.type) ||
    (parent.type === "AssignmentPattern" && key === "left") ||
    (parent.type === "ObjectProperty" && key === "value" && parentPath.parent.type === "ObjectPattern")
  if (inPattern) return isWritten(parentPath)
  if (parent.type === "UpdateExpression" || (parent.type === "VariableDeclarator" && key === "id")) return true
  return key === "left" && (parent.type === "AssignmentExpression" || parentPath.isForXStatement())
}

export const mentionAt = (path: NodePath): Mention | undefined => {
  const { name } = path.node as Node & { name: string }
  const binding = path.scope.getBinding(name)
  // The name by which a function or a class expression knows itself is no variable.
  if (binding === undefined || binding.identifier === path.node || (binding.kind as string) === "local")
    return undefined
  if (path.parent.type === "ObjectProperty" && path.key === "key" && !path.parent.computed) return undefined
  const writes = isWritten(path)
  return writes || (path as NodePath).isReferencedIdentifier() ? { path, binding, writes } : undefined
}

const SHOWING = ["TemplateLiteral", "BinaryExpression", "ObjectProperty", "ObjectExpression", "ArrayExpression"]

export const isLogging = (call: NodePath): boolean =>
  call.isCallExpression() &&
  ((dottedName(call.node.callee)[0] === "console" && !call.scope.hasBinding("console", true)) ||
    /^log[A-Z]?/.test(effectFunctionAt(call.get("callee")) ?? ""))

const isOnlyShown = (given: NodePath): boolean => {
  const { parentPath, parent, listKey } = withWrappers(given)
  if (parentPath === null) return false
  return SHOWING.includes(parent.type) ? isOnlyShown(parentPath) : listKey === "arguments" && isLogging(parentPath)
}

/** Reading a field could throw, unless it is a field of an object that the variable is sure to hold. */
const isShown = ({ path, binding }: Mention): boolean =>
  isOnlyShown(
    path.key === "object" && path.parentPath?.isMemberExpression() && isNewContainer(binding) ? path.parentPath : path,
  )

const isStatement = (path: NodePath): boolean => {
  const { parent, key } = withWrappers(path)
  return parent.type === "ExpressionStatement" || (parent.type === "ForStatement" && key === "update")
}

/** `n++`, `n += …`, `n = …`, or the second `n` of `n = n + 1`, as a statement. */
const isOnlyUpdated = (path: NodePath): boolean => {
  const { parent, parentPath, key } = path
  if (parentPath === null) return false
  if (parent.type === "BinaryExpression") {
    const assignment = parentPath.parent
    const name = dottedName(path.node).join()
    const isSame =
      assignment.type === "AssignmentExpression" && name !== "" && dottedName(assignment.left).join() === name
    return isSame && isStatement(parentPath.parentPath as NodePath)
  }
  const updates =
    parent.type === "AssignmentExpression" && key === "left" && ["=", "+=", "-="].includes(parent.operator)
  return (updates || parent.type === "UpdateExpression") && isStatement(parentPath)
}

const isNewContainer = ({ path: { node }, constant }: Binding): boolean => {
  const init =
    constant && node.type === "VariableDeclarator" && node.id.type === "Identifier" && node.init && unwrapped(node.init)
  if (!init) return false
  if (init.type === "ObjectExpression") return init.properties.every(({ type }) => type === "ObjectProperty")
  return (
    init.type === "ArrayExpression" ||
    (init.type === "NewExpression" && /^(Set|Map)$/.test(dottedName(init.callee).join()))
  )
}

/** `list.push(…)`, or `counts.retries++`, as a statement. */
const isOnlyAddedTo = ({ path: { parentPath: member, key }, binding }: Mention): boolean => {
  if (key !== "object" || !member?.isMemberExpression() || !isNewContainer(binding)) return false
  if (member.key !== "callee") return isOnlyUpdated(member)
  const isRecord = unwrapped((binding.path.node as Node & { init: Node }).init).type === "ObjectExpression"
  return !isRecord && ["push", "add", "set"].includes(dottedName(member.node)[1]) && isStatement(member.parentPath)
}

const isExported = ({ path }: Binding): boolean => path.getStatementParent()?.parent.type === "ExportNamedDeclaration"

/**
 * Leaves out the mentions that can decide nothing: those that only go into a log, and all those of a variable that is
 * otherwise only counted up or added to. So a counter kept for debugging does not keep a loop from folding.
 */
export const deciding = (mentions: ReadonlyArray<Mention>): Array<Mention> => {
  const unshown = mentions.filter((mention) => !isShown(mention))
  const isRead = (mention: Mention) => !isOnlyUpdated(mention.path) && !isOnlyAddedTo(mention)
  const read = new Set(unshown.filter(isRead).map(({ binding }) => binding))
  return unshown.filter(({ binding }) => read.has(binding) || isExported(binding))
}
