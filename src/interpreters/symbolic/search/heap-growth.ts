// Looks for an execution with ever more items or nodes, by random walks from the largest state so far. If one passes
// the limit on them, then so would the search, and it may take far longer to get there. Gives what grows, if so.

import { isProgramError, Random } from "../../../base/index.ts"
import type { Work } from "../../shared/index.ts"
import { AssumptionFailed, type LinkLimits } from "../assumptions.ts"
import { LimitReached } from "../limits.ts"
import { Machine, newState } from "../product/index.ts"
import type { Unfolding } from "../unfolding/index.ts"

const WALK = 80
const PATIENCE = 60

export function* findHeapGrowth(unfolding: Unfolding, links: LinkLimits): Work<string | undefined> {
  const machine = new Machine(unfolding, { links })
  const random = new Random(0)
  const [best, state] = [machine.initial.slice(), newState()]
  try {
    for (let record = 0, left = PATIENCE; left > 0; left--) {
      state.set(best)
      const [stays, likes] = [random.next(), random.below(16)]
      let task = random.pick(machine.tasks)
      for (let step = 0; step < WALK && machine.running(state) > 0; step++) {
        if (random.next() > stays) task = random.pick(machine.tasks)
        const offers = machine.offersOf(state, task, false)
        if (offers.length === 0) continue
        const { local, choice } = offers[(random.below(2) === 0 ? likes : random.below(offers.length)) % offers.length]
        machine.step(state, task, machine.transition(state, task, local, choice))
        machine.apply(state)
        if (!machine.wasRenamed || machine.form.live.count <= record) continue
        best.set(state)
        ;[record, left] = [machine.form.live.count, PATIENCE]
      }
      yield
    }
  } catch (error) {
    if (error instanceof LimitReached) return error.message
    // The search will come to these itself.
    if (!(error instanceof AssumptionFailed || isProgramError(error))) throw error
  }
  return undefined
}
