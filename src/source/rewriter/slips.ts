import type { NodePath } from "@babel/traverse"
import type { FunctionEdits } from "./function-edits.ts"
import { isLogging } from "./mentions.ts"
import type { Survey } from "./survey.ts"
import { dottedName, importedFrom, isOnlyTested, lineOf, withWrappers } from "./syntax.ts"

const isAssertion = (call: NodePath): boolean => {
  const [first, ...rest] = call.isCallExpression() ? dottedName(call.node.callee) : []
  if (first === undefined || importedFrom(call, first) !== "waitfree") return false
  const specifier = call.scope.getBinding(first)?.path.node
  const imported = specifier?.type === "ImportSpecifier" ? dottedName(specifier.imported) : []
  return [...imported, ...rest].join() === "assert"
}

export const hasAssertions = ({ functions }: Survey): boolean =>
  [...functions.values()].some(({ calls }) => calls.some(isAssertion))

/**
 * For each function of a file with assertions. It says so, or a search could end before it came to the first. And an
 * `assert` without `yield*`, which would check nothing, is made a fault.
 */
export const guardAssertions = (code: FunctionEdits): void => {
  code.atStartOf(code.facts.path, `${code.watcher}?.mayAssert()`)
  for (const call of code.facts.calls) {
    if (isAssertion(call) && withWrappers(call).parentPath?.isExpressionStatement())
      code.tap(call.node, () => "globalThis.$waitfreeLoops?.idleAssertion()")
  }
}

/** Taking an Effect off a list makes none. */
const isDropped = (call: NodePath): boolean =>
  call.isCallExpression() &&
  withWrappers(call).parentPath?.isExpressionStatement() === true &&
  !(isAssertion(call) || isLogging(call) || /^(pop|shift)$/.test(dottedName(call.node.callee).at(-1) ?? ""))

/** Has a generator tell of an Effect that it makes and does not run, and of a register that it takes for its value. */
export const reportSlips = (code: FunctionEdits): void => {
  if (!code.facts.path.node.generator) return
  const tell = (hook: string, { node }: NodePath) =>
    code.tap(node, (value) => `globalThis.$waitfreeLoops?.${hook}(${value}, ${lineOf(node)})`)
  for (const call of code.facts.calls) if (isDropped(call) || isOnlyTested(call)) tell("dropped", call)
  for (const operand of code.facts.tested) tell("tested", operand)
}
