import { setTimeout } from "node:timers/promises"
import type * as Schema from "effect/Schema"
import type { Budget } from "../check/index.ts"
import { conditionOf, holds, isOnHistories, isOnStates, selectClaims, typical } from "../claims/index.ts"
import { dryRun } from "../deterministic/index.ts"
import type { Claim, Scenario } from "../dsl/index.ts"
import { UsageError, wholeNumber } from "../errors/index.ts"
import type { Counterexample, Report, Verdict } from "../formats/index.ts"
import { judgeHistory, reportedHistory } from "../history/index.ts"
import { Tally } from "../sampling/index.ts"
import { toJson } from "../values/index.ts"
import { Coordinator, type Round } from "./coordinator.ts"
import { ENDLESS, newJournal } from "./journal.ts"
import { identityOf } from "./locate.ts"
import { newMemory } from "./memory/index.ts"
import { Meter, newMeter } from "./meter.ts"
import type { ThreadsOptions } from "./options.ts"
import { Pool } from "./pool.ts"
import { newRoundControl } from "./round-control.ts"
import { planOf, type Setup } from "./setup.ts"

const MAX_WORKERS = 64
const DRY_RUN_STEPS = 2000
const DEFAULTS = { runs: 2000, steps: 200_000 }
/** A round that is watched until it settles, or that needs a new worker, takes a large part of a second. */
const SLOW_DEFAULTS = { runs: 10, steps: Number.POSITIVE_INFINITY }
const GLIMPSED = "; threads show it only the last state of each"
const NOT_REPLAYABLE = "It happened on real threads, so it cannot be replayed step by step"

const setupOf = (scenario: Scenario, claims: ReadonlyArray<Claim>, options: ThreadsOptions, seed: number): Setup => {
  const instance = typical(scenario)
  const count = wholeNumber("on threads, the number of processes", instance.processes.length, 1, MAX_WORKERS)
  if (options.kill && instance.crashes === 0)
    throw new UsageError({ message: `killing a worker needs a scenario with crashes, and ${scenario.name} has none` })
  if (!((options.watchdog ?? 1) > 0)) throw new UsageError({ message: "watchdog must be a positive number of seconds" })
  const { steps } = dryRun(instance, DRY_RUN_STEPS, { record: "steps" })
  const watched = claims.some(({ kind }) => kind === "eventually")
  return {
    scenario: identityOf(scenario),
    seed,
    crashes: instance.crashes,
    lengths: instance.processes.map((_, process) => steps.filter((step) => step.process === process).length),
    jitter: options.jitter ?? true,
    kills: Boolean(options.kill),
    recordsHistory: claims.some(isOnHistories),
    peeks:
      !watched &&
      !options.kill &&
      options.jitter !== false &&
      claims.some(({ kind }) => kind === "always" || kind === "reachable"),
    mustEnd: watched || claims.some(({ kind, name }) => kind === "progress" && name === "terminates"),
    watched,
    memory: newMemory(count + 1, wholeNumber("maxStorage", options.maxStorage ?? 256, 1, 1024)),
    control: newRoundControl(count),
    journals: instance.processes.map(newJournal),
    meters: instance.processes.map(newMeter),
  }
}

/** A check on threads: many rounds on one pool of workers, each judged once all of them stand still. */
export class Rounds {
  readonly pool: Pool
  private readonly scenario: Scenario
  private readonly names: ReadonlyArray<string> | undefined
  private readonly budget: Budget
  private readonly setup: Setup
  private readonly tally: Tally
  private readonly coordinator: Coordinator
  /** The names of the `always` claims. */
  private readonly glimpsed: ReadonlyArray<string>

  constructor(scenario: Scenario, names: ReadonlyArray<string> | undefined, options: ThreadsOptions, budget: Budget) {
    const claims = selectClaims(typical(scenario), names)
    this.scenario = scenario
    this.names = names
    this.budget = budget
    this.glimpsed = claims.flatMap(({ kind, name }) => (kind === "always" ? name : []))
    this.tally = new Tally(claims, options, budget)
    this.setup = setupOf(scenario, claims, options, this.tally.seed)
    this.pool = new Pool(this.setup)
    this.coordinator = new Coordinator(this.setup, this.pool, options, budget)
  }

  async run(): Promise<Report> {
    const { scenario, setup, tally, coordinator } = this
    let kills = 0
    for (const index of tally.indices(setup.kills || setup.watched ? SLOW_DEFAULTS : DEFAULTS)) {
      const plan = planOf(setup, scenario, index)
      const claims = selectClaims(scenario.instantiate(plan.ordering), this.names).filter((claim) =>
        tally.isOpen(claim),
      )
      const eventual = claims.filter((claim) => claim.kind === "eventually")
      let round: Round | undefined
      for (let hadDetectors = false; round === undefined || hadDetectors !== coordinator.control.needsDetectors; ) {
        if (!(await this.awaitWorkers())) return this.report(kills)
        hadDetectors = coordinator.control.needsDetectors
        round = await coordinator.play(index, plan, eventual)
      }
      tally.runs++
      tally.steps += round.steps
      kills += Number(round.killed)
      if (round.ended) tally.outcomes.add(round.results)
      else if (round.why === ENDLESS) tally.stoppedEarly()
      else if (round.hung !== undefined || round.why !== undefined)
        tally.stoppedEarly(round.hung ?? (round.why as string))
      for (const claim of claims) this.judge(claim, round, conditionOf(scenario, plan.ordering))
      if (round.hung !== undefined) {
        this.budget.exhausted ??= `the watchdog ended a round that hung: ${round.hung}`
        break
      }
    }
    return this.report(kills)
  }

  private async awaitWorkers(): Promise<boolean> {
    const { budget } = this
    const { progress } = budget
    while (!this.pool.fill() && budget.exhausted === undefined) {
      budget.progress = { phase: "starting workers", counts: {} }
      await setTimeout(5)
      this.coordinator.review()
    }
    budget.progress = progress
    return budget.exhausted === undefined
  }

  private judge(claim: Claim, round: Round, inputs: { readonly condition?: string }): void {
    const { tally } = this
    const violated = (reason: string, evidence: Partial<Counterexample>): Verdict => ({
      name: claim.name,
      status: "violated",
      reason: `${reason}. ${NOT_REPLAYABLE}`,
      counterexample: {
        steps: [],
        results: round.results.map((result) => toJson(result)),
        ...(round.calls.length > 0 && { history: reportedHistory(round.calls) }),
        ...evidence,
        ...inputs,
      },
    })
    if (isOnHistories(claim)) {
      const judgement = judgeHistory(claim, round.calls)
      if (judgement.status === "violated") tally.decide(violated(judgement.reason, { unexplained: judgement.call }))
      if (judgement.status === "inconclusive") tally.doubt(claim, judgement.reason)
    } else if (isOnStates(claim) && (round.ended || claim.kind !== "atEnd")) {
      const seen = new Map<string, Schema.Json>()
      const isTrue = holds(
        claim,
        this.coordinator.view(round.results, (name, value) => seen.set(name, toJson(value))),
      )
      if (seen.size > 0 && round.ended && this.coordinator.control.hasLateWrite) return
      if (claim.kind === "reachable" && isTrue) tally.reached(claim)
      if (claim.kind !== "reachable" && !isTrue)
        tally.decide(violated(`it was false when round ${tally.runs} stopped`, { observed: Object.fromEntries(seen) }))
    } else if (round.unsettled.includes(claim) && this.budget.exhausted === undefined) {
      tally.doubt(claim, `it had not settled when round ${tally.runs} ended`)
    }
  }

  private report(kills: number): Report {
    const { setup, scenario } = this
    const report = this.tally.report(scenario.name, "threads", setup.lengths.length)
    return {
      ...report,
      properties: report.properties.map((verdict) =>
        verdict.status === "passed" && this.glimpsed.includes(verdict.name)
          ? { ...verdict, reason: `${verdict.reason}${GLIMPSED}` }
          : verdict,
      ),
      stats: { ...report.stats, ...(setup.kills && { kills }) },
      throughput: setup.meters.map((buffer, process) => new Meter(buffer).summary(process)),
    }
  }
}
