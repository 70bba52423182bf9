import type { Binding, NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { type Edits, endOf, isWithin, Layers, startOf } from "./edits.ts"
import { type FunctionEdits, Stages } from "./function-edits.ts"
import { isLogging } from "./mentions.ts"
import type { Survey } from "./survey.ts"
import { dottedName, hostOf, importedFrom, isClosure, unwrapped, withWrappers } from "./syntax.ts"

/*
 * An Effect or a closure cannot be looked into. But it can hold only what it was given, so a function tells the watcher
 * of every object that it passes to a call, and of every variable that a closure of its own takes along.
 */

const NEVER_AN_OBJECT = /Literal$|^(Unary|Binary|Update)Expression$|^ArgumentPlaceholder$/

/** Makes code tell the watcher of the value of an expression. */
export interface Giver {
  readonly edits: Edits
  give(node: Node): void
}

export const giverIn = (code: FunctionEdits): Giver => ({
  edits: code.edits,
  give: (node) => code.tap(node, (value) => `${code.watcher}?.give(${value})`),
})

/** For parameters and the members of a class, which have no variables of ours. */
export const giverOutsideBodies = (edits: Edits): Giver => ({
  edits,
  give: (node) => edits.wrap(node, "(($wft) => (globalThis.$waitfree?.give($wft), $wft))((", "))", Layers.value),
})

const giveArgument = (code: Giver, given: Node): void => {
  const argument = given.type === "SpreadElement" ? given.argument : given
  const node = unwrapped(argument)
  if (isClosure(node) || (NEVER_AN_OBJECT.test(node.type) && node.type !== "RegExpLiteral")) return
  code.give(argument)
}

/** A loop's state is part of the position as it is. Only what a literal takes from elsewhere has to be told. */
const giveParts = (code: Giver, given: Node | null): void => {
  const node = given && unwrapped(given)
  if (node?.type === "ArrayExpression") for (const element of node.elements) giveParts(code, element)
  else if (node?.type === "ObjectExpression" && node.properties.every((field) => field.type === "ObjectProperty")) {
    for (const field of node.properties) {
      if (field.shorthand) code.edits.wrap(field, `${dottedName(field.key)}: `, "", Layers.statement)
      giveParts(code, field.value)
    }
  } else if (given !== null) giveArgument(code, given)
}

/** The object whose method is called. Brackets would break an optional chain, so there it is where the chain starts. */
const giveReceiver = (code: Giver, call: NodePath, callee: Node): void => {
  const method = unwrapped(callee)
  if (method.type !== "MemberExpression" && method.type !== "OptionalMemberExpression") return
  let receiver: Node = method.object
  while (/^(Optional|TSNonNull)/.test(receiver.type)) {
    const link = receiver as { object?: Node; callee?: Node; expression?: Node }
    receiver = (link.object ?? link.callee ?? link.expression) as Node
    if (link.callee !== undefined) return
  }
  const [name] = dottedName(receiver)
  const isShared = name !== undefined && (call.scope.getBinding(name)?.kind ?? "module") === "module"
  if (!isShared && receiver.type !== "Super" && receiver.type !== "MetaProperty") giveArgument(code, receiver)
}

export const giveArguments = (code: Giver, calls: ReadonlyArray<NodePath>): void => {
  for (const call of calls) {
    const { node } = call
    if (node.type === "TaggedTemplateExpression") for (const part of node.quasi.expressions) giveArgument(code, part)
    if (!("arguments" in node) || node.callee.type === "Import" || isLogging(call)) continue
    if (node.type !== "NewExpression") giveReceiver(code, call, node.callee)
    const isLoop = dottedName(node.callee).join() === "loop" && importedFrom(call, "loop") === "waitfree"
    for (const [i, argument] of node.arguments.entries()) (isLoop && i === 0 ? giveParts : giveArgument)(code, argument)
  }
}

/** Whether a variable has its one and only value whenever `node` is evaluated. */
export const isSettledAt = (binding: Binding, node: Node, { assigned }: Survey): boolean => {
  if (assigned.has(binding) || binding.kind === "var" || binding.kind === "hoisted") return false
  if (binding.kind === "param") return true
  const declaration = binding.path.isCatchClause() ? (binding.path.node.param as Node) : binding.path.node
  const isDeclared = endOf(declaration) <= startOf(node) && node.type !== "FunctionDeclaration"
  return isDeclared && !mayBeSkipped(binding, node)
}

/** A `switch` can jump over a declaration, and the head of a loop comes before its variable has a value. */
export const mayBeSkipped = ({ scope, path }: Binding, node: Node): boolean => {
  if (scope.path.isForXStatement()) return !isWithin(node, scope.path.node.body)
  return (
    scope.path.isSwitchStatement() && !isWithin(node, path.find((at) => at.isSwitchCase())?.node ?? scope.path.node)
  )
}

/** The name that a function gets from where it stands, and would lose inside brackets. */
const inferredName = (closure: NodePath): string | undefined => {
  const { parent, key } = withWrappers(closure)
  const target =
    parent.type === "VariableDeclarator"
      ? parent.id
      : key === "right" && "left" in parent
        ? parent.left
        : "key" in parent && parent.key
  const isNamed = parent.type.startsWith("Assignment") || key !== "right"
  return target && isNamed && target.type === "Identifier" ? target.name : undefined
}

/** Runs `hook` just before a closure is made. */
export const beforeMaking = (edits: Edits, closure: NodePath, hook: string): void => {
  const outer = withWrappers(closure)
  const field = closure.isObjectMethod()
    ? closure
    : outer.key === "value" && outer.parentPath?.isObjectProperty() && outer.parentPath
  const name = field ? undefined : inferredName(closure)
  const [open, close] = name === undefined ? ["", ""] : [`{ ["${name}"]: `, ` }["${name}"]`]
  edits.wrap(field ? field.parent : closure.node, `(${hook}, ${open}`, `${close})`, Layers.closure)
}

export const holdCaptures = (code: FunctionEdits, survey: Survey): void => {
  const { watcher, facts } = code
  for (const [closure, captured] of facts.closures) {
    const { node } = closure
    const held = [...captured].map((what) => {
      if (typeof what === "string") return `${watcher}.cell("${what}", () => ${what})`
      const isVisible = closure.parentPath?.scope.getBinding(what.identifier.name) === what
      if (isVisible && isSettledAt(what, node, survey)) return what.identifier.name
      return code.cellOf(what, node) ?? `${watcher}.unseen("${what.identifier.name}")`
    })
    const hook = `${watcher}?.${closure.isClass() ? "holdInClass" : "hold"}(${held.join(", ")})`
    const block = closure.parentPath as NodePath
    if (hostOf(closure) !== facts.path || (node.type === "FunctionDeclaration" && !block.isBlockStatement()))
      code.atStartOf(
        facts.path,
        `${watcher}?.hides("a closure that is made before its function's body")`,
        Stages.closures,
      )
    else if (node.type === "FunctionDeclaration") code.atStartOf(block, hook, Stages.closures)
    else if (node.type === "ClassDeclaration") code.edits.wrap(node, `;${hook};`, "", Layers.statement)
    else beforeMaking(code.edits, closure, hook)
  }
}
