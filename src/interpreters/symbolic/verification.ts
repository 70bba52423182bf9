// A check over every ordering of a scenario's inputs. Each claim ends with the worst verdict that any of them gives.

import type { Report, StepBound, Verdict } from "../../base/index.ts"
import { FORMAT, host, UsageError, wholeNumber, worstOf } from "../../base/index.ts"
import type { Claim, Instance } from "../../dsl/index.ts"
import { ASSERTIONS, type Budget, caveatsOf, isLiveness, isOnHistories, Outcomes, type Work } from "../shared/index.ts"
import type { Assumptions } from "./assumptions.ts"
import { audit } from "./audit/index.ts"
import { assertCountsHeld, listOutcomes, noteOnCounts, type Unfoldings, unfoldingFor } from "./counting.ts"
import { confirmed, found, type Gaps, noteOn, noteOnCoins, noteOnIdleness, notFound } from "./decide.ts"
import { Attempt, type Exploration, type Plan, type Reduction } from "./explore.ts"
import { LimitReached, MAX_STATES, UsesTimers } from "./limits.ts"
import { whyCallsAreShutOut } from "./lost-items.ts"
import { brokenRule } from "./monitor-rule.ts"
import { repeatsForEver, stepBounds, worstBounds } from "./progress/index.ts"
import { refine } from "./refinement.ts"
import type { Unfolding } from "./unfolding/index.ts"

export interface SymbolicOptions {
  /** The search ends as inconclusive once it has stored more states than this. */
  readonly maxStates?: number
  /** The same, once the process holds this many megabytes. The default is half of the machine's memory. */
  readonly maxMemory?: number
  /** The reductions that may be used, where they are sound. The default is all. `"merging"` is accepted, and idle. */
  readonly reduction?: boolean | ReadonlyArray<"partial-order" | "symmetry" | "subsumption" | "merging">
  /** Whether a large search may store its states on a second thread. The default is yes, given a second core. */
  readonly parallel?: boolean
}

const REDUCTIONS: ReadonlyArray<Reduction> = ["partial-order", "symmetry", "subsumption"]
const EXTRA_STATES = 100_000
const UNCHECKED: Verdict = {
  name: ASSERTIONS.name,
  status: "inconclusive",
  reason: "the search did not come to its end",
}
const STATES_OF_A_WRONG_OBJECT = 1_000_000
const UNBOUNDED =
  "the search was given up, since capacity may not bound an object that is not linearizable. To go on, name it with --property"
const TIMING = "it is a question of timing, which only the deterministic and threads interpreters can sample"

const reductionsOf = ({ reduction = true }: SymbolicOptions): ReadonlyArray<Reduction> => {
  if (typeof reduction === "boolean") return reduction ? REDUCTIONS : []
  const named = reduction.filter((name) => name !== "merging")
  const unknown = named.find((name) => !REDUCTIONS.includes(name))
  if (unknown === undefined) return named
  throw new UsageError({ message: `no reduction is named ${unknown}. There are: ${REDUCTIONS.join(", ")}` })
}

/**
 * Monitors would multiply the graph that progress is decided on, so when there are both they get a search each. So
 * does `eventually`, whose search is given up if it meets a timer.
 */
const searchesFor = (claims: ReadonlyArray<Claim>): Array<ReadonlyArray<Claim>> => {
  const searchOf = (claim: Claim): number =>
    claim.kind === "eventually" ? 2 : Number(isLiveness(claim) && claims.some(isOnHistories))
  const groups = [0, 1, 2].map((search) => claims.filter((claim) => searchOf(claim) === search))
  return claims.length === 0 ? [claims] : groups.filter((group) => group.length > 0)
}

const noted = (verdict: Verdict, notes: ReadonlyArray<string | undefined>): Verdict => {
  const reason = [verdict.reason, ...notes].filter(Boolean).join("; ")
  return reason === "" ? verdict : { ...verdict, reason }
}

/** The searches of one ordering of the inputs. */
interface Job extends Unfoldings {
  readonly inputs: { readonly condition?: string }
  /** Whether one of them has seen every state. */
  isComplete: boolean
  /** Every search looks for a failed assertion. This is the most that one has found out. */
  assertions?: Verdict
}

/**
 * The violations that any search of a check has met, by property, each as a way to replay it. One is used if its search is
 * given up or started again, and the time runs out before another comes to it. One that a wrong fold made does not replay.
 */
export type Violations = Map<string, () => Verdict | undefined>

export class Verification {
  private readonly options: SymbolicOptions
  private readonly budget: Budget
  private readonly maxStates: number
  private readonly outcomes = new Outcomes()
  private readonly verdicts = new Map<string, Verdict>()
  private readonly reductions = new Set<string>()
  private readonly bounds: Array<StepBound> = []
  private states = 0
  private transitions = 0
  /** Whether every ordering was searched to the end, whether a bound was met, and whether `bounds` covers them all. */
  private complete = true
  private bounded = false
  private boundsKnown = true
  private asserts = false
  private workload: string | undefined

  /** Whether all of the program's source is rewritten, which counts need. */
  private readonly isRewritten: boolean
  private readonly assumed: Assumptions
  private readonly unfold: (instance: Instance) => Unfolding
  private readonly violations: Violations
  spins = false

  constructor(
    options: SymbolicOptions,
    budget: Budget,
    assumed: Assumptions,
    unfold: (instance: Instance) => Unfolding,
    violations: Violations,
    isRewritten: boolean,
  ) {
    this.isRewritten = isRewritten
    this.violations = violations
    this.assumed = assumed
    this.unfold = unfold
    this.options = options
    this.budget = budget
    this.maxStates = wholeNumber("maxStates", options.maxStates ?? MAX_STATES, 1)
  }

  *verify(instance: Instance, selected: ReadonlyArray<Claim>, inputs: { readonly condition?: string }): Work<void> {
    this.workload = instance.workload?.summary
    const claims = selected.filter(({ name }) => !this.isViolated(name))
    // Step bounds come from the graph of a progress search, and have to cover every ordering.
    if (!claims.some(({ kind }) => kind === "progress")) this.boundsKnown = false
    if (claims.length === 0 && selected.length > 0) {
      this.complete = this.boundsKnown = false
      if (this.asserts) this.record(UNCHECKED)
      return
    }
    const job: Job = { unfolding: this.unfold(instance), inputs, isComplete: false }
    const searches = searchesFor(claims).map((group) => ({ ...this.assumed, claims: group }))
    yield* refine(searches, (assumed, giveWay) => this.decide(job, assumed, giveWay))
    this.complete &&= job.isComplete
    this.asserts ||= job.unfolding.world.declarations.used.has("assert")
    if (this.asserts) this.record(job.assertions ?? UNCHECKED)
  }

  private *decide(job: Job, assumed: Assumptions, giveWay: () => void): Work<void> {
    const { claims } = assumed
    try {
      yield* this.search(job, unfoldingFor(job, assumed), assumed, giveWay)
    } catch (error) {
      if (typeof assumed.counts === "object") assertCountsHeld(error)
      if (error instanceof UsesTimers) {
        for (const { name } of claims) this.record({ name, status: "skipped", reason: TIMING })
        return
      }
      const reason = this.budget.brokeOff(error)
        ? this.budget.exhausted
        : error instanceof LimitReached && error.message
      if (!reason) throw error
      this.complete = this.boundsKnown = false
      for (const { name } of claims) this.record({ name, status: "inconclusive", reason })
    }
  }

  private *search(job: Job, unfolding: Unfolding, assumed: Assumptions, giveWay: () => void): Work<void> {
    const { budget, outcomes, options } = this
    const plan: Plan = {
      ...assumed,
      unfolding,
      reductions: reductionsOf(options),
      maxStates: Math.min(this.maxStates, MAX_STATES),
      parallel: options.parallel ?? host.cores() > 1,
      extraStates: EXTRA_STATES,
      outcomes,
      budget,
      givesUpAt: (states) => {
        const isUnbounded = unfolding.instance.workload?.capacity !== undefined && this.isViolated("linearizable")
        return isUnbounded && states > STATES_OF_A_WRONG_OBJECT ? UNBOUNDED : undefined
      },
    }
    const exploration = yield* new Attempt({
      ...plan,
      giveWay,
      lacksRewriting: !this.isRewritten,
      knownCounts:
        assumed.counts === undefined && this.isRewritten ? () => job.counting?.counts?.arithmetic.assumed : undefined,
      onViolation: (claim, lasso) => {
        budget.violated.add(claim.name)
        this.violations.set(claim.name, () => confirmed(unfolding, claim, lasso, job.inputs))
      },
    }).run()
    const { stopped, search, cycles } = exploration
    this.spins ||= search.inspector.spin !== undefined
    this.states += search.store.size
    this.transitions += search.transitions
    const hasFound = search.inspector.witnesses.size + cycles.size > 0
    const audited =
      (!stopped || hasFound) && (yield* budget.allowing(audit(unfolding, exploration.tests, budget))) === true
    const doubt = audited ? undefined : (budget.exhausted ?? "the search was not audited")
    job.isComplete ||= audited && stopped === undefined
    const repeats = yield* budget.allowing(this.countSteps(plan, exploration, doubt))
    const shutOut = (stopped ?? doubt) === undefined ? yield* whyCallsAreShutOut(plan, exploration) : undefined
    this.bounded ||= shutOut !== undefined
    const gaps = { doubt, shutOut }
    yield* this.conclude(plan, exploration, gaps, repeats, job.inputs)
    if (search.inspector.sawFarResult) yield* listOutcomes({ ...plan, unfolding: job.unfolding })
    if (job.assertions?.status === "violated") return
    const verdict =
      (yield* found(plan, exploration, ASSERTIONS, job.inputs)) ?? notFound(exploration, ASSERTIONS, gaps, job.inputs)
    const note = noteOnCounts(plan, search, verdict)
    if (verdict.status !== "inconclusive") job.assertions = noted(verdict, [note])
    else if (note !== undefined) job.assertions ??= noted(UNCHECKED, [note])
  }

  report(scenario: string, processes: number, names: ReadonlyArray<string>): Report {
    for (const [name, replay] of this.violations) {
      const verdict = this.isViolated(name) ? undefined : replay()
      if (verdict !== undefined) this.record(verdict)
    }
    const { states, transitions, outcomes, complete, bounded } = this
    const properties = [...new Set([...names, ...this.verdicts.keys()])]
      .flatMap((name) => this.verdicts.get(name) ?? [])
      .map((verdict) => noted(verdict, [this.workload]))
    const nothingClaimed = !complete ? "inconclusive" : bounded ? "passed" : "verified"
    const status = properties.length === 0 ? nothingClaimed : worstOf(properties)
    return {
      format: FORMAT,
      scenario,
      interpreter: "symbolic",
      // `verified` speaks for the whole scenario, so a property that was skipped forbids it.
      status:
        status !== "violated" && properties.some((verdict) => verdict.status === "skipped") ? "inconclusive" : status,
      processes,
      properties,
      outcomes: outcomes.list(),
      allOutcomes: complete && !bounded && !outcomes.overflowed,
      stats: { states, transitions, reductions: [...this.reductions] },
      ...(this.boundsKnown && this.bounds.length > 0 && { stepBounds: worstBounds(this.bounds) }),
    }
  }

  /** Gives whether operations can go on for ever, if that is known. */
  private *countSteps(
    { claims }: Plan,
    { search: { machine, inspector }, components, stopped }: Exploration,
    doubt: string | undefined,
  ): Work<boolean | undefined> {
    if (!claims.some(({ kind }) => kind === "progress")) return undefined
    const { boundsKnown } = this
    this.boundsKnown = false
    if (components === undefined || (stopped ?? doubt) !== undefined || inspector.witnesses.has(ASSERTIONS))
      return undefined
    this.budget.progress = { phase: "counting steps", counts: { states: components.size } }
    const alone = claims.some((claim) => claim.kind === "progress" && claim.condition === "obstruction-free")
    this.bounds.push(...(yield* stepBounds(machine, components, { worstCase: inspector.bound === undefined, alone })))
    this.boundsKnown = boundsKnown
    return inspector.bound === undefined ? yield* repeatsForEver(machine, components) : undefined
  }

  private *conclude(
    plan: Plan,
    exploration: Exploration,
    { doubt, shutOut }: Gaps,
    repeats: boolean | undefined,
    inputs: { readonly condition?: string },
  ): Work<void> {
    const { search, stopped } = exploration
    this.bounded ||= search.inspector.bound !== undefined
    for (const reduction of exploration.reductions) this.reductions.add(reduction)
    for (const claim of plan.claims) {
      const verdict =
        (yield* found(plan, exploration, claim, inputs)) ??
        notFound(exploration, claim, { doubt: doubt ?? stopped ?? (yield* brokenRule(plan, claim)), shutOut }, inputs)
      const { declarations } = plan.unfolding.world
      const notes = [
        caveatsOf(claim, declarations),
        noteOnIdleness(search),
        noteOnCounts(plan, search, verdict),
        noteOnCoins(claim, verdict, declarations),
        noteOn(claim, verdict, repeats, inputs, plan.unfolding.instance),
      ]
      this.record(noted(verdict, notes))
    }
  }

  private isViolated(name: string): boolean {
    return this.verdicts.get(name)?.status === "violated"
  }

  private record(verdict: Verdict): void {
    const earlier = this.verdicts.get(verdict.name)
    const addsNote = earlier?.status === verdict.status && earlier.reason === undefined
    if (earlier === undefined || addsNote || worstOf([earlier, verdict]) !== earlier.status)
      this.verdicts.set(verdict.name, verdict)
  }
}
