import type { Budget, Work } from "../check/index.ts"
import { type ClaimOf, isOnHistories, type Outcomes } from "../claims/index.ts"
import type { Claim } from "../dsl/index.ts"
import { number } from "../wording/index.ts"
import { LimitReached, ReductionBroken } from "./limits.ts"
import { Machine } from "./product/index.ts"
import { Components, type FairComponent, fairComponent } from "./progress/index.ts"
import { Merging, PartialOrder, symmetricGroups } from "./reductions/index.ts"
import { Graph, Inspector, Search } from "./search/index.ts"
import type { Unfolding } from "./unfolding/index.ts"

export type Reduction = "partial-order" | "symmetry" | "merging"

export interface Plan {
  readonly unfolding: Unfolding
  readonly claims: ReadonlyArray<Claim>
  readonly reductions: ReadonlyArray<Reduction>
  /** The number of states at which merging is first tried. */
  readonly mergeAt: number
  readonly maxStates: number
  readonly parallel?: boolean
  /** How many more states to search, for the sake of `outcomes`, once every claim is decided. */
  readonly extraStates: number
  readonly outcomes: Outcomes
  readonly budget: Budget
}

export interface Exploration {
  readonly search: Search
  /** The reductions that were in force. */
  readonly reductions: ReadonlyArray<Reduction>
  /** Why the search is not complete. */
  readonly stopped: string | undefined
  readonly cycles: ReadonlyMap<Claim, FairComponent>
  /** Present if progress was examined on the whole of the graph that was built. */
  readonly components: Components | undefined
}

const STATES_PER_TURN = 128
const STATES_AFTER_A_SPIN = 20_000
const FIRST_CYCLE_SEARCH = 20_000
const MAX_BROKEN_MERGES = 3

const isProgress = (claim: Claim): claim is ClaimOf<"progress"> => claim.kind === "progress"

/** One try at a search. It throws ReductionBroken if a reduction turns out not to hold. */
class Attempt {
  search: Search
  private readonly plan: Plan
  private readonly machine: Machine
  private readonly merging: Merging
  private readonly cycles = new Map<Claim, FairComponent>()
  private readonly progress: ReadonlyArray<ClaimOf<"progress">>

  /** Symmetry and partial-order reduction do not keep fair cycles, and monitors can tell processes apart. */
  constructor(plan: Plan) {
    this.plan = plan
    this.progress = plan.claims.filter(isProgress)
    const monitored = plan.claims.filter(isOnHistories)
    const symmetric = plan.reductions.includes("symmetry") && this.progress.length + monitored.length === 0
    this.machine = new Machine(plan.unfolding, monitored, symmetric ? symmetricGroups(plan.unfolding) : [])
    this.merging = new Merging(this.machine)
    this.search = this.newSearch()
  }

  *run(): Work<Exploration> {
    let stopped: string | undefined
    try {
      stopped = yield* this.explore()
      this.search.store.flush()
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error
      stopped = error.message
    }
    const { search, machine, merging, cycles } = this
    const components = yield* this.findCycles()
    const used = { "partial-order": search.wasReduced, symmetry: machine.groups.length > 0, merging: merging.active }
    const reductions = this.plan.reductions.filter((reduction) => used[reduction])
    return { search, reductions, stopped: search.inspector.spin ?? stopped, cycles, components }
  }

  private newSearch(): Search {
    const { machine, plan } = this
    const inspector = new Inspector(machine, plan.claims, plan.outcomes)
    if (this.progress.length > 0) return new Search({ machine, inspector, graph: new Graph() }, plan.budget)
    const partialOrder = plan.reductions.includes("partial-order")
      ? new PartialOrder(machine, inspector.tests)
      : undefined
    return new Search({ machine, inspector, partialOrder, parallel: plan.parallel }, plan.budget)
  }

  private *explore(): Work<string | undefined> {
    const { budget, claims, extraStates, maxStates, reductions } = this.plan
    let mergeAt = reductions.includes("merging") ? this.plan.mergeAt : Number.POSITIVE_INFINITY
    let findCyclesAt = FIRST_CYCLE_SEARCH
    let windUpAt = Number.POSITIVE_INFINITY
    for (;;) {
      const { store, inspector } = this.search
      if (store.size > maxStates) return `the search passed the limit of ${number(maxStates)} states`
      if (budget.exhausted !== undefined) return budget.exhausted
      if (claims.length > 0 && inspector.witnesses.size + this.cycles.size === claims.length) {
        windUpAt = Math.min(windUpAt, this.search.head + extraStates)
      }
      if (inspector.spin !== undefined) windUpAt = Math.min(windUpAt, this.search.head + STATES_AFTER_A_SPIN)
      if (this.search.head >= windUpAt) return "every property was decided"
      if (store.size >= mergeAt && windUpAt === Number.POSITIVE_INFINITY && this.cycles.size === 0) {
        budget.progress = { phase: "merging positions", counts: { states: store.size } }
        mergeAt = 10 * Math.max(store.size, 200)
        if (yield* this.merging.attempt(500 + store.size / 100)) {
          mergeAt = Number.POSITIVE_INFINITY
          this.search = this.newSearch()
        }
      }
      if (store.size >= findCyclesAt) {
        findCyclesAt *= 16
        yield* this.findCycles()
      }
      const more = this.search.advance(Math.min(STATES_PER_TURN, maxStates + 1 - store.size))
      const { head, transitions, store: current } = this.search
      budget.progress = {
        phase: "searching",
        counts: { states: current.size, queued: current.size - head, transitions },
      }
      if (!more && current.size <= maxStates) return undefined
      yield
    }
  }

  /** A fair cycle among the states expanded so far is as real as any, so an endless search can still find one. */
  private *findCycles(): Work<Components | undefined> {
    const { search, cycles } = this
    const { budget } = this.plan
    if (search.graph === undefined || budget.exhausted !== undefined || !budget.affords(32 * search.store.size))
      return undefined
    search.store.flush()
    const components = new Components(search.graph)
    for (const claim of this.progress.filter((claim) => !cycles.has(claim))) {
      budget.progress = { phase: `looking for a cycle that is not ${claim.name}`, counts: { states: components.size } }
      const found = yield* fairComponent(search, components, claim.name, budget)
      if (found !== undefined) cycles.set(claim, found)
    }
    return budget.exhausted === undefined ? components : undefined
  }
}

/** Searches for a violation of each claim, with those of the plan's reductions that prove sound for this program. */
export function* explore(plan: Plan): Work<Exploration> {
  let { reductions } = plan
  for (let brokenMerges = 0; ; ) {
    try {
      return yield* new Attempt({ ...plan, reductions }).run()
    } catch (error) {
      if (!(error instanceof ReductionBroken)) throw error
      if (error.message !== "merging" || ++brokenMerges === MAX_BROKEN_MERGES) {
        reductions = reductions.filter((reduction) => reduction !== error.message)
      }
    }
  }
}
