import { isLogging } from "./mentions.ts"
import { lineOf } from "./syntax.ts"

/** Has a generator tell of each statement that makes an Effect and drops it. Taking one off a list makes none. */
export const reportDropped = (code: FunctionEdits): void => {
  if (!code.facts.path.node.generator) return
  for (const call of code.facts.calls) {
    if (!call.isCallExpression() || !withWrappers(call).parentPath?.isExpressionStatement()) continue
    if (isAssertion(call) || isLogging(call) || /^(pop|shift)$/.test(dottedName(call.node.callee).at(-1) ?? ""))
      continue
    code.tap(call.node, (value) => `globalThis.$waitfreeLoops?.dropped(${value}, ${lineOf(call.node)})`)
  }
}

import type { NodePath } from "@babel/traverse"
import type { FunctionEdits } from "./function-edits.ts"
import type { Survey } from "./survey.ts"
import { dottedName, importedFrom, withWrappers } from "./syntax.ts"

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
