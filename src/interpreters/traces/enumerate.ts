import { UsageError, wholeNumber } from "../../dsl/errors.ts"
import { FORMAT } from "../../dsl/report.ts"
import type { Instance, Scenario } from "../../dsl/scenario.ts"
import type { Step } from "../../dsl/step.ts"
import type { Trace } from "../../dsl/trace.ts"
import { toJson } from "../../dsl/values/json.ts"
import { Execution } from "../deterministic/execution.ts"
import type { Move } from "../deterministic/move.ts"
import { faultAt, NOT_DETERMINISTIC } from "../shared/faults.ts"
import { allOrderings, conditionOf } from "../shared/orderings.ts"
import { range, subsetsUpTo } from "../shared/sets.ts"
import { type Shard, validShard } from "../shared/shard.ts"
import { Budget, finish } from "../shared/work.ts"
import { auditAll } from "../symbolic/audit.ts"
import { LimitReached } from "../symbolic/limits.ts"
import { Machine } from "../symbolic/product/machine.ts"
import { resultIds, resultsOf } from "../symbolic/search/state-test.ts"
import { Unfolding } from "../symbolic/unfolding/unfolding.ts"
import { CRASH, GO_ON } from "./action.ts"
import { executions } from "./executions.ts"
import type { Event } from "./happens-before.ts"
import { Path } from "./path.ts"

export interface TraceOptions {
  /** Gives every interleaving, not one for each trace. */
  readonly interleavings?: boolean
  /** How often a task may go on from a position that it has come back to. The default is 0. */
  readonly laps?: number
  /** Gives only this part of the traces. Each shard walks them all, and replays only its own. */
  readonly shard?: Shard
}

/** An execution that has been found. `trace` has to be called before the enumeration is resumed. */
export interface Found {
  readonly whyCut: string | undefined
  readonly trace: () => Trace
}

const stepsOf = (instance: Instance, events: ReadonlyArray<Event>): Array<Step> => {
  const execution = new Execution(instance, { record: "steps" })
  for (const { task, choice } of events.map(({ action }) => action)) {
    if (choice === GO_ON) continue
    const { process, index } = task
    const move: Move = choice === CRASH ? { kind: "crash", process } : { kind: "step", process, task: index, choice }
    if (execution.apply(move) !== undefined)
      throw faultAt(task, execution.groups[process].main.steps + 1, NOT_DETERMINISTIC)
  }
  return execution.steps
}

/** A decision to go on is not a step, so what follows it is caused by what came before it. */
const orderOf = (events: ReadonlyArray<Event>): Array<Array<number>> => {
  const order: Array<Array<number>> = []
  const standsFor: Array<Array<number>> = []
  for (const { action, causes } of events) {
    const steps = [...new Set(causes.flatMap((cause) => standsFor[cause]))].sort((a, b) => a - b)
    standsFor.push(action.choice === GO_ON ? steps : [order.push(steps) - 1])
  }
  return order
}

/** Steps take a run of the real code, which a consumer that only counts or filters by results should not pay for. */
const traceOf = (
  scenario: Scenario,
  path: Path,
  events: ReadonlyArray<Event>,
  fields: { complete: boolean; condition?: string },
): Trace => {
  const { machine } = path
  let steps: Trace["steps"] | undefined
  let happensBefore: Trace["happensBefore"] | undefined
  return {
    format: FORMAT,
    scenario: scenario.name,
    ...fields,
    results: resultsOf(machine, resultIds(machine, path.state)).map((result) => toJson(result)),
    get steps() {
      steps ??= stepsOf(machine.unfolding.instance, events)
      return steps
    },
    get happensBefore() {
      happensBefore ??= orderOf(events)
      return happensBefore
    },
  }
}

/** Gives `undefined` in place of an execution that is not wanted, so that it never runs for long without yielding. */
export function* enumerate(scenario: Scenario, options: TraceOptions): Generator<Found | undefined> {
  const shard = validShard(options.shard)
  const laps = wholeNumber("laps", options.laps ?? 0, 0)
  let number = 0
  try {
    for (const ordering of allOrderings(scenario.inputs.length)) {
      const unfolding = new Unfolding(scenario.instantiate(ordering))
      const machine = new Machine(unfolding)
      for (const victims of subsetsUpTo(range(machine.processCount), unfolding.instance.crashes)) {
        const path = new Path(machine, victims, laps)
        for (const { events } of executions(path, options.interleavings === true)) {
          if (!path.crashedAsPlanned || number++ % shard.count !== shard.index - 1) {
            yield undefined
            continue
          }
          const { whyCut } = path
          const fields = () => ({ complete: whyCut === undefined, ...conditionOf(scenario, ordering) })
          yield { whyCut, trace: () => traceOf(scenario, path, [...events], fields()) }
        }
      }
      finish(auditAll(unfolding, new Budget()))
    }
  } catch (error) {
    throw error instanceof LimitReached
      ? new UsageError({ message: `cannot list the traces: ${error.message}` })
      : error
  }
}
