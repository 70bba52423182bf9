import type { NodePath } from "@babel/traverse"
import { isWithin } from "./edits.ts"
import type { FunctionEdits } from "./function-edits.ts"
import { isAlwaysTrue } from "./liveness.ts"
import type { Facts } from "./survey.ts"

/** Whether control never comes out at the end of a loop, nor returns from inside it. */
const isEndless = (loop: NodePath, { returns }: Facts): boolean => {
  const { node } = loop
  if (!("test" in node) || !isAlwaysTrue(node.test) || returns.some((each) => isWithin(each.node, node))) return false
  let leaves = false
  loop.traverse({
    Function: (inner) => inner.skip(),
    enter(jump: NodePath) {
      if (!jump.isBreakStatement() && !jump.isContinueStatement()) return
      const label = jump.node.label?.name
      const target = jump.findParent((at) =>
        label === undefined
          ? at.isLoop() || at.isSwitchStatement()
          : at.isLabeledStatement() && at.node.label.name === label,
      ) as NodePath
      const isInner = target !== loop && isWithin(target.node, node)
      leaves ||= !isInner && (jump.isBreakStatement() || (target !== loop && target !== loop.parentPath))
    },
  })
  return !leaves
}

/** Has each loop count its turns, so that one which takes no step can be ended, and one that never ends is known. */
export const countTurns = (code: FunctionEdits, takesSteps: boolean): void => {
  const { facts } = code
  for (const loop of facts.loops) {
    const steps = takesSteps && facts.yields.some(({ node }) => isWithin(node, loop.node))
    code.atStartOf(loop, `globalThis.$waitfreeLoops?.${steps ? `lap(${isEndless(loop, facts)})` : "turn()"}`)
  }
}
