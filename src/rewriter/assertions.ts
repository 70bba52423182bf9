import type { FunctionEdits } from "./function-edits.ts"
import { dottedName, importedFrom, withWrappers } from "./syntax.ts"

/** An `assert` without `yield*` would check nothing, and the program would be verified. It is made a fault. */
export const refuseIdleAssertions = (code: FunctionEdits): void => {
  for (const call of code.facts.calls) {
    if (!call.isCallExpression() || !withWrappers(call).parentPath?.isExpressionStatement()) continue
    const [first, ...rest] = dottedName(call.node.callee)
    if (first === undefined || importedFrom(call, first) !== "waitfree") continue
    const specifier = call.scope.getBinding(first)?.path.node
    const imported = specifier?.type === "ImportSpecifier" ? dottedName(specifier.imported) : []
    if ([...imported, ...rest].join() === "assert")
      code.tap(call.node, () => "globalThis.$waitfreeLoops?.idleAssertion()")
  }
}
