// The sets of processes that run the very same Effect and have not yet been seen to depend on who they are. A search
// that then sees one do so starts again.

import { range } from "../../../base/index.ts"
import type { Groups } from "../product/index.ts"
import type { Unfolding } from "../unfolding/index.ts"

export const symmetricGroups = (unfolding: Unfolding): Groups => {
  const { processes } = unfolding.instance
  return [...new Set(processes)]
    .map((effect) => range(processes.length).filter((process) => processes[process] === effect))
    .filter((group) => group.length > 1 && !unfolding.automaton(group[0]).identified)
}
