// Reports the uses of an object that no call, closure or `yield*` shows, so that tasks cannot share it through them.

import type { NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { isReported, outerReport } from "./constants.ts"
import { type Edits, Layers } from "./edits.ts"
import { type FunctionEdits, outerCellOf } from "./function-edits.ts"
import { isSettledAt } from "./holdings.ts"
import type { Survey } from "./survey.ts"

/** A callback gets its arguments from an Effect, which may have held them since before a task was started. */
export const reportParameters = (code: FunctionEdits): void => {
  const { path, parameters } = code.facts
  if (parameters.length > 0) code.atStartOf(path, `${code.watcher}?.use(${parameters.join(", ")})`)
}

/** The initial value of a field, if `path` is evaluated as part of one. */
const initialValueAt = (path: NodePath): Node | undefined => {
  const at = path.find(
    (each) => each.isFunction() || (each.key === "value" && each.parentPath?.parent.type === "ClassBody"),
  )
  return at === null || at.isFunction() || at.isClass() ? undefined : at.node
}

/** A field's initial value is computed by whoever makes an instance. This needs the cells of all functions. */
export const reportInitialValues = (edits: Edits, survey: Survey, id: string): void => {
  for (const mention of survey.topMentions) {
    const value = initialValueAt(mention.path)
    if (value === undefined || !isReported(mention, survey)) continue
    const report = outerReport(new Map([[mention.binding, [mention]]]), "null", value, survey, id)
    edits.wrap(value, `(globalThis.$waitfree?.${report}, `, ")", Layers.closure)
  }
  for (const facts of survey.functions.values())
    for (const { path, binding } of facts.own) {
      const value = initialValueAt(path)
      if (value === undefined) continue
      const used = outerCellOf(binding, value) ?? (isSettledAt(binding, value, survey) && binding.identifier.name)
      if (used) edits.wrap(value, `(globalThis.$waitfree?.use(${used}), `, ")", Layers.closure)
    }
}
