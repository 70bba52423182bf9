import type { HistoryClaim } from "../../claims/index.ts"
import { type CallEvent, type Monitor, reasonOf, reject } from "../../dsl/index.ts"
import { linearizabilityMonitor, stepMonitor } from "../../history/index.ts"
import { inProperty } from "../../tasks/index.ts"
import { keyOf } from "../../values/index.ts"
import type { Events } from "./node.ts"
import type { Slots } from "./slots.ts"
import { ValueTable } from "./value-table.ts"

/** The id of the state that a monitor stays in once it has rejected. */
export const REJECTED = 1

interface Running {
  readonly claim: HistoryClaim
  readonly monitor: Monitor<unknown>
  readonly states: ValueTable
  readonly slot: number
}

/** The history properties of a search. Each rides along in the state as one more interned component. */
export class Monitors {
  readonly running: ReadonlyArray<Running>
  /** Whether a step that was taken called an operation. */
  sawCalls = false
  private readonly events = new Map<string, Events>()

  constructor(claims: ReadonlyArray<HistoryClaim>, slots: Slots) {
    this.running = claims.map((claim) => {
      const monitor: Monitor<unknown> = claim.kind === "monitor" ? claim.monitor : linearizabilityMonitor(claim.spec)
      const states = inProperty(claim.name, () => new ValueTable(monitor.initial))
      states.intern(reject(""))
      return { claim, monitor, states, slot: slots.add(states, `the monitor of ${claim.name}`) }
    })
  }

  intern(list: ReadonlyArray<CallEvent>): Events | undefined {
    if (list.length === 0 || this.running.length === 0) return undefined
    const key = keyOf(list)
    const events = this.events.get(key) ?? { id: this.events.size, list, moves: this.running.map(() => []) }
    this.events.set(key, events)
    return events
  }

  /** Where monitor number `which` goes from state `id`. */
  learn(events: Events, which: number, id: number): number {
    const { claim, monitor, states } = this.running[which]
    this.sawCalls = true
    let state = states.values[id]
    for (const event of events.list) {
      if (reasonOf(state) === undefined) state = stepMonitor(claim.name, monitor, state, event)
    }
    events.moves[which][id] =
      reasonOf(state) === undefined ? inProperty(claim.name, () => states.intern(state)) : REJECTED
    return events.moves[which][id]
  }
}
