// Lets `$waitfreeIntegers` see each call, with its function and all its arguments, since a count must not come to code
// that is not rewritten. A call whose form does not allow that has each of its arguments looked at instead.

import type { NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { type Edits, Layers } from "./edits.ts"
import type { FunctionEdits } from "./function-edits.ts"
import { isLogging, type Mention } from "./mentions.ts"
import { passOutsideBodies } from "./operators.ts"
import { ownerOf, type Survey } from "./survey.ts"
import { dottedName, isClosure, unwrapped } from "./syntax.ts"

const UNSEEN = '"passes it to a call that cannot be looked at"'

const calleeOf = ({ node }: NodePath): Node => unwrapped("tag" in node ? node.tag : (node as { callee: Node }).callee)

const argumentsOf = ({ node }: NodePath): Array<Node> =>
  ("quasi" in node ? node.quasi.expressions : (node as { arguments: Array<Node> }).arguments)
    .map((each) => (each.type === "SpreadElement" ? each.argument : each))
    .filter((each) => !/^(String|Numeric|Boolean|Null)Literal$/.test(each.type))

const isInChain = (node: Node): boolean =>
  node.type.startsWith("Optional") || (node.type === "TSNonNullExpression" && isInChain(node.expression))

const isMember = (node: Node): node is Node & { object: Node; property: Node } => node.type.endsWith("MemberExpression")

/** Whether the function is one of this file's, or the call is one that a bundler has to find as it is. */
const needsNoLook = (call: NodePath, callee: Node): boolean => {
  if (isClosure(callee) || callee.type === "Import" || isLogging(call)) return true
  if (isMember(callee) && callee.property.type === "PrivateName") {
    const { name } = callee.property.id
    const members = (call.findParent((at) => at.isClassBody())?.node as { body?: Array<Node> } | undefined)?.body ?? []
    return members.some(
      (each) => each.type === "ClassPrivateMethod" && each.kind === "method" && each.key.id.name === name,
    )
  }
  const binding = callee.type === "Identifier" ? call.scope.getBinding(callee.name) : undefined
  if (binding === undefined) return dottedName(callee)[0] === "require"
  const { node } = binding.path
  const init = node.type === "VariableDeclarator" && node.id.type === "Identifier" && node.init && unwrapped(node.init)
  return binding.constant && (node.type === "FunctionDeclaration" || (!!init && /FunctionExpression$/.test(init.type)))
}

/** A library may call a function of the program's, and so come by any count that the function can read. */
const reportReads = (code: FunctionEdits): void => {
  const { path, outer, saysThis, closures, hasHoisted } = code.facts
  const isVisible = ({ binding }: Mention) => path.scope.getBinding(binding.identifier.name) === binding
  const names = outer
    .filter((each) => ownerOf(each.binding) !== undefined && isVisible(each))
    .map(({ binding }) => binding.identifier.name)
  const getters = [...new Set(names), ...(saysThis ? ["this"] : [])].map((name) => `() => ${name}`)
  if (getters.length > 0) code.atStartOf(path, `${code.integers}?.reads(${getters})`)
  if ([...closures.values()].some((captured) => captured.has("arguments")))
    code.atStartOf(path, `${code.integers}?.refuse("makes a closure that uses its arguments")`)
  if (hasHoisted) code.atStartOf(path, `${code.integers}?.refuse("has a call that is left for a bundler to find")`)
}

export const sendCalls = (code: FunctionEdits): void => {
  reportReads(code)
  const send = (node: Node, method: string) => {
    // This form keeps the name in the message of a TypeError.
    if (node.type === "Identifier")
      code.edits.wrap(node, `(${code.integers}?.${method}(${node.name}) ?? `, ")", Layers.count)
    else code.through(node, (value) => `${method}(${value})`)
  }
  for (const call of code.facts.calls) {
    const callee = calleeOf(call)
    if (needsNoLook(call, callee)) continue
    const isMethod = isMember(callee) && !call.isNewExpression()
    const subject = isMethod ? callee.object : callee
    const isPrivate = isMethod && callee.property.type === "PrivateName"
    if (isInChain(subject) || (isMethod && subject.type === "Super"))
      code.atStartOf(code.facts.path, `${code.integers}?.refuse("calls a method through super or an optional chain")`)
    else if (subject.type === "Super" || isPrivate)
      for (const argument of argumentsOf(call)) code.through(argument, (value) => `lost(${value}, ${UNSEEN})`)
    else send(subject, isMethod ? "receiver" : "callee")
  }
}

export const guardCallsOutsideBodies = (edits: Edits, { callsOutsideBodies }: Survey): void => {
  for (const call of callsOutsideBodies) {
    const callee = calleeOf(call)
    if (needsNoLook(call, callee)) continue
    const isMethod = isMember(callee) && !call.isNewExpression()
    const subject = isMethod ? callee.object : callee
    if (isInChain(subject) || subject.type === "Super" || (isMethod && callee.property.type === "PrivateName"))
      edits.wrap(
        call.node,
        '(globalThis.$waitfreeIntegers?.refuse("makes a call that cannot be looked at"), ',
        ")",
        Layers.count,
      )
    else passOutsideBodies(edits, subject, isMethod ? "receiver" : "callee")
  }
}
