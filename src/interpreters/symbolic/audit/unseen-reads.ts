// An Effect, a bound function or a pattern can read an object without telling the watcher. So each edge of a task is
// taken again with an object as another task has left it. If it then leads anywhere else, the two share that object.

import { isProgramError } from "../../../base/index.ts"
import { faultAt, type Work } from "../../shared/index.ts"
import { type Change, sharingFault } from "../position/index.ts"
import type { Automaton, Edge, Shape } from "../unfolding/index.ts"

/** The first change of each object is tried on every edge. Its later ones are tried for about this many steps. */
const SPARE_STEPS = 60_000

/** Takes an edge again. Gives whether it led to the position that it first led to, and how many steps that took. */
const retake = (automaton: Automaton, edge: Edge, change?: Change): { isSame: boolean; steps: number } => {
  const walker = automaton.replayTo(edge.from as Shape)
  const { task, folding } = walker
  let isSame = true
  const trial = () => {
    try {
      walker.take(edge)
      isSame = task.status !== "asking" || folding.place.path === edge.shape.place.path
    } catch (error) {
      if (!isProgramError(error)) throw error
      isSame = false
    }
  }
  if (change === undefined) trial()
  else folding.uses.shared?.impose(change, trial)
  return { isSame, steps: task.steps + 1 }
}

export function* findUnseenReads(automaton: Automaton, changes: ReadonlyArray<Change>): Work<void> {
  const tried = new Set<string>()
  let spent = 0
  for (const change of changes) {
    if (tried.has(change.id) && spent > SPARE_STEPS) return
    tried.add(change.id)
    for (const edge of automaton.edges) {
      if (edge.from === undefined || edge.from.task.index === change.writer.index) continue
      const { isSame, steps } = retake(automaton, edge, change)
      if (!isSame && retake(automaton, edge).isSame) throw faultAt(edge.from.task, steps, sharingFault(change.title))
      spent += steps
      yield
    }
  }
}
