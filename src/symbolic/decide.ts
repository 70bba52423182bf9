import type { Work } from "../check/index.ts"
import { isOnHistories, Outcomes } from "../claims/index.ts"
import { confirm, doesNotReplay, type Move, shrink, violatingPrefix } from "../deterministic/index.ts"
import type { Claim } from "../dsl/index.ts"
import type { Verdict } from "../formats/index.ts"
import { type Exploration, explore, type Plan } from "./explore.ts"
import { Components, dependsOnTiming, type FairComponent, fairCycle, lassoThrough } from "./progress/index.ts"
import type { Search } from "./search/index.ts"

type Inputs = { readonly condition?: string }

const MIN_STATES_FOR_SHORTEST = 200_000

/** The moves to the witness of a claim, with interchangeable processes named so that it really is one. */
const witness = (search: Search, claim: Claim): Array<Move> => {
  const { moves, state } = search.pathTo(search.inspector.witnesses.get(claim) as number)
  const order = search.inspector.tests.find((test) => test.claim === claim)?.witnessingArrangement(state)
  return moves.map((move) => (order && move.kind === "step" ? { ...move, process: order.indexOf(move.process) } : move))
}

/** Partial-order reduction does not keep distances, so a shortest witness takes a second search without it. */
function* shortestWitness(plan: Plan, search: Search, claim: Claim): Work<Array<Move>> {
  if (!search.wasReduced) return witness(search, claim)
  const again = yield* explore({
    ...plan,
    claims: [claim],
    reductions: plan.reductions.filter((reduction) => reduction === "symmetry"),
    maxStates: Math.min(plan.maxStates, Math.max(MIN_STATES_FOR_SHORTEST, 2 * search.store.size)),
    extraStates: 0,
    outcomes: new Outcomes(),
  })
  return witness(again.search.inspector.witnesses.has(claim) ? again.search : search, claim)
}

const starves = (plan: Plan, search: Search, claim: Claim, component: FairComponent, inputs: Inputs): Verdict => {
  const cycle = fairCycle(search, new Components(search.graph as NonNullable<Search["graph"]>), component)
  if (!dependsOnTiming(cycle))
    return confirm(plan.unfolding.instance, claim, lassoThrough(search, component, cycle), inputs)
  const reason =
    "it fails if timers may fire at any moment, and this interpreter cannot tell whether timing rules that out"
  return { name: claim.name, status: "inconclusive", reason }
}

/** The verdict of a claim for which the search found a state or a cycle, confirmed on the real code. */
export function* found(
  plan: Plan,
  { search, cycles }: Exploration,
  claim: Claim,
  inputs: Inputs,
): Work<Verdict | undefined> {
  const { instance } = plan.unfolding
  const component = cycles.get(claim)
  if (component !== undefined) return starves(plan, search, claim, component, inputs)
  if (!search.inspector.witnesses.has(claim)) return undefined
  if (claim.kind === "reachable") {
    if (violatingPrefix(instance, claim, witness(search, claim)) === undefined) throw doesNotReplay(claim)
    return { name: claim.name, status: "verified" }
  }
  const prefix = yield* shrink(instance, claim, yield* shortestWitness(plan, search, claim), plan.budget)
  return confirm(instance, claim, { prefix, cycle: [] }, inputs)
}

/** The verdict of a claim for which the search found nothing. This is the only place that says `verified` of one. */
export const notFound = (
  { search, stopped, components }: Exploration,
  claim: Claim,
  doubt: string | undefined,
  inputs: Inputs,
): Verdict => {
  const { name } = claim
  const { bound, sawEnd } = search.inspector
  const unfinished =
    stopped ?? doubt ?? (claim.kind === "progress" && components === undefined ? "interrupted" : undefined)
  if (unfinished !== undefined) return { name, status: "inconclusive", reason: unfinished }
  if (bound !== undefined) {
    const needsEverything = claim.kind === "reachable" || (claim.kind === "progress" && name !== "obstruction-free")
    if (needsEverything || (claim.kind === "atEnd" && !sawEnd)) {
      return { name, status: "inconclusive", reason: `the scenario's bound (${bound}) cut the search short` }
    }
    return { name, status: "passed", reason: `no violation inside the scenario's bound (${bound})` }
  }
  if (claim.kind === "reachable") return { name, status: "violated", reason: "no execution reaches it" }
  if (claim.kind === "atEnd" && !sawEnd)
    return { name, status: "verified", reason: "vacuously: no execution comes to an end" }
  if (isOnHistories(claim) && !search.machine.monitors.sawCalls) {
    return { name, status: "inconclusive", reason: "no process calls an operation, so there is no history to judge" }
  }
  if (inputs.condition === undefined && search.inspector.tests.some((test) => test.claim === claim && test.isBlind)) {
    const reason =
      "its test takes no { results, value }, so it cannot see the execution. Keep what it needs in a register"
    return { name, status: "inconclusive", reason }
  }
  return { name, status: "verified" }
}

/** What a reader might otherwise take a verdict to mean. `repeats` is whether operations can go on for ever, if known. */
export const noteOn = (
  { kind, name }: Claim,
  { status }: Verdict,
  repeats: boolean | undefined,
  { condition }: Inputs,
): string | undefined => {
  if (kind === "reachable" && status === "violated" && condition !== undefined) return `the inputs are ${condition}`
  if (kind !== "progress") return undefined
  if (name === "terminates" && repeats === true && status === "verified")
    return "every operation finishes, but a process may go on calling them for ever"
  const coincide = repeats === false && (name === "lock-free" || name === "wait-free")
  return coincide ? "the workload is finite, so lock-free and wait-free coincide" : undefined
}
