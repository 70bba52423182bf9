import type { Work } from "../check/index.ts"
import { Outcomes } from "../claims/index.ts"
import type { Claim } from "../dsl/index.ts"
import { isProgramError } from "../errors/index.ts"
import { TriedEnough, withLongerCalls } from "../history/index.ts"
import { Random } from "../math/index.ts"
import { explore, type Plan } from "./explore.ts"
import { Machine, REJECTED } from "./product/index.ts"

const MAX_STATES = 20_000
const EFFORT = 60_000
const WALKS = 200
const WALK_LENGTH = 200

/** Random executions reach what a search that is cut short does not. */
function* wander(machine: Machine): Work<void> {
  const random = new Random(0)
  const [{ slot }] = machine.monitors.running
  for (let walk = 0; walk < WALKS; walk++) {
    const state = machine.initial.slice()
    let task = machine.tasks[0]
    for (let i = 0; i < WALK_LENGTH && machine.running(state) > 0; i++) {
      if (random.below(1 + (walk % 4) ** 2) === 0) task = random.pick(machine.tasks)
      const node = machine.ready(state, task)
      if (node === undefined) continue
      machine.step(state, task, machine.transition(state, task, node, random.below(node.choices)), false)
      machine.apply(state)
      if (state[slot] === REJECTED) return
    }
    yield
  }
}

/** Tests the rule that a user's monitor has to keep. Gives the explanation, if it breaks it. */
export function* brokenRule(plan: Plan, claim: Claim): Work<string | undefined> {
  if (claim.kind !== "monitor" || claim.isLawful) return undefined
  const { name } = claim
  const effort = { left: 0 }
  let rejection: string | undefined
  const monitor = withLongerCalls(name, claim.monitor, effort, (reason) => {
    rejection ??= reason
  })
  const claims = [{ ...claim, monitor }]
  const tests = [
    () => explore({ ...plan, claims, maxStates: MAX_STATES, extraStates: 0, outcomes: new Outcomes() }),
    () => wander(new Machine(plan.unfolding, claims)),
  ]
  for (const test of tests) {
    effort.left = EFFORT
    try {
      if (rejection === undefined) yield* test()
    } catch (error) {
      if (!(isProgramError(error) && error.cause instanceof TriedEnough)) throw error
    }
  }
  return rejection === undefined
    ? plan.budget.exhausted
    : `its monitor rejects ("${rejection}") once a call starts earlier or returns later. A call is drawn from its ` +
        "first step to its last, so a monitor has to accept longer calls too. To say that two stretches of code never " +
        "overlap, make entering and leaving two operations, and watch from the first's return to the second's call"
}
