import type { Binding } from "@babel/traverse"
import type { Node } from "@babel/types"
import { isWithin } from "./edits.ts"
import { type FunctionEdits, outerCellOf, Stages } from "./function-edits.ts"
import type { Mention } from "./mentions.ts"
import { ownerOf, type Survey } from "./survey.ts"
import { type FunctionPath, importedFrom, lineOf, unwrapped, withWrappers } from "./syntax.ts"

const PLAIN = /^(String|Numeric|Boolean|Null|BigInt|Template)Literal$/

/** A call of a library's function hands on nothing of the function itself. */
const isOnlyCalled = ({ path, binding }: Mention): boolean => {
  let at = withWrappers(path)
  const isLibrary = /^(effect|waitfree|node:)/.test(importedFrom(path, binding.identifier.name) ?? "")
  while (isLibrary && at.key === "object" && at.parentPath?.isMemberExpression()) at = withWrappers(at.parentPath)
  return at.key === "callee" && at.parent.type !== "NewExpression"
}

const isPlainConstant = ({ path: { node } }: Binding): boolean =>
  node.type === "VariableDeclarator" &&
  node.id.type === "Identifier" &&
  PLAIN.test(node.init ? unwrapped(node.init).type : "")

/** The field that a mention goes on to, or `*` if it may use all of the value. */
const fieldOf = ({ path }: Mention): string => {
  const { parent, parentPath, key } = withWrappers(path)
  const isField =
    key === "object" && parent.type === "MemberExpression" && !parent.computed && parentPath?.key !== "callee"
  return isField && parent.property.type === "Identifier" ? parent.property.name : "*"
}

/** Whether a mention of a variable from outside can hand on anything that may change. */
export const isReported = (mention: Mention, { assigned }: Survey): boolean =>
  assigned.has(mention.binding) || !(isOnlyCalled(mention) || isPlainConstant(mention.binding))

/** The call that tells a watcher of the variables of one owner, which code at a node uses. */
export const outerReport = (
  variables: ReadonlyMap<Binding, ReadonlyArray<Mention>>,
  owner: string,
  at: Node,
  { assigned }: Survey,
  id: string,
): string => {
  const words = [...variables].map(([binding, mentions]) => {
    const writer = mentions.some(({ writes }) => writes) ? "here" : assigned.has(binding) ? "elsewhere" : "none"
    return [binding.identifier.name, lineOf(binding.identifier), writer, ...new Set(mentions.map(fieldOf))].join(":")
  })
  const getters = [...variables.keys()].map((binding) => {
    const cell = outerCellOf(binding, at)
    return `() => ${cell === undefined ? "" : `${cell} ?? `}${binding.identifier.name}`
  })
  return `outer("${id} ${words.join(" ")}", ${owner}, ${getters.join(", ")})`
}

/**
 * Has a function tell the watcher which variables from outside it uses. Those that were made before the run began are
 * constants: they are told apart by identity, and a property must not watch a process change one.
 */
export const reportOuterVariables = (code: FunctionEdits, survey: Survey, id: string): void => {
  if (code.facts.saysThis) {
    const [line, fields] = [lineOf(code.facts.path.node), [...code.facts.privateFields]]
    const words = fields.map(([name, writes]) => ` ${name}:${line}:${writes ? "here" : "elsewhere"}:*`).join("")
    const getters = fields.map(([name]) => `, () => this.${name}`).join("")
    const report = `${code.watcher}?.outer("${id} this:${line}:none:*${words}", undefined, () => this${getters})`
    code.atStartOf(code.facts.path, report, Stages.cells)
  }
  const byOwner = new Map<string, Map<Binding, Array<Mention>>>()
  for (const mention of code.facts.outer) {
    const { binding } = mention
    const isVisible = code.facts.path.scope.getBinding(binding.identifier.name) === binding
    if (!isVisible || !isReported(mention, survey)) continue
    const owner = ownerOf(binding)
    const watcher = owner === undefined ? "null" : (survey.functions.get(owner.node)?.watcher ?? "null")
    // A function in another's parameters cannot see what that one's body declares.
    if (owner !== undefined && !isWithin(code.facts.path.node, (owner as FunctionPath).node.body)) continue
    const mentions = byOwner.get(watcher) ?? new Map<Binding, Array<Mention>>()
    byOwner.set(watcher, mentions.set(binding, [...(mentions.get(binding) ?? []), mention]))
  }
  for (const [owner, variables] of byOwner) {
    const report = outerReport(variables, owner, code.facts.path.node, survey, id)
    code.atStartOf(code.facts.path, `${code.watcher}?.${report}`, Stages.cells)
  }
}
