import type { NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { isWritten } from "./mentions.ts"
import { dottedName, unwrapped } from "./syntax.ts"

/** The name that a constructor's parameter has, if it is also a property. No scope knows such a variable. */
const propertyNameOf = (parameter: Node): string | undefined => {
  if (parameter.type !== "TSParameterProperty") return undefined
  const inner = parameter.parameter
  return dottedName(inner.type === "AssignmentPattern" ? inner.left : inner)[0]
}

/** Whether a prototype is none at all, or was made before any run. */
const isConstantPrototype = (path: NodePath, node: Node | undefined): boolean => {
  if (node === undefined || unwrapped(node).type === "NullLiteral") return true
  const [name] = dottedName(node)
  return name !== undefined && (path.scope.getBinding(name)?.scope.path.isProgram() ?? true)
}

const prototypeSetAt = ({ node }: NodePath): Node | undefined => {
  if (node.type === "ObjectProperty") return dottedName(node.key)[0] === "__proto__" ? node.value : undefined
  if (node.type !== "CallExpression") return undefined
  const callee = dottedName(node.callee).join(".")
  return callee === "Object.create"
    ? node.arguments[0]
    : /\.setPrototypeOf$/.test(callee)
      ? node.arguments[1]
      : undefined
}

/** If a node keeps a state where no checkpoint could report it: what that is, and the function whose run makes it. */
export const unseenAt = (path: NodePath): readonly [what: string, maker: NodePath | null] | undefined => {
  const { node } = path
  if (node.type === "StaticBlock") return ["a class with a static block", path.findParent((at) => at.isFunction())]
  if (!isConstantPrototype(path, prototypeSetAt(path)))
    return ["a prototype that is made as it runs", path.findParent((at) => at.isFunction())]
  if (node.type !== "Identifier" || !isWritten(path)) return undefined
  const maker = path.findParent(
    (at) => at.isClassMethod() && at.node.params.some((each) => propertyNameOf(each) === node.name),
  )
  return maker === null ? undefined : ["a parameter property that is assigned", maker]
}
