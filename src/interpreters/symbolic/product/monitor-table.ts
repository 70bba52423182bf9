// The components of a state that follow the history of calls. A monitor that has rejected stays so.

import { ITEMS, opaqueOf } from "../../../base/index.ts"
import { type CallEvent, type Capacity, reasonOf, reject } from "../../../dsl/index.ts"
import { type ClaimOf, inProperty, stepMonitor } from "../../shared/index.ts"
import { type Names, NO_NAMES, named, namesIn, type Renaming } from "../names.ts"
import type { Dictionary } from "./dictionary.ts"
import { ValueTable } from "./value-table.ts"

/** The id of the state that a monitor stays in once it has rejected. */
export const REJECTED = 1

/** What a monitor keeps of a state of its own, or of its spec's: some of its integers may become counts. */
export type Keeps = (state: unknown) => unknown

/** The states of a monitor, as one component of a state. */
export interface MonitorTable extends Dictionary {
  step(id: number, event: CallEvent): number
  /** The state in which each process has taken over from process `order[i]`. Absent if it can tell processes apart. */
  permute?(id: number, order: ReadonlyArray<number>): number
  /** A number that says something of what the monitor knows of a process, and does not depend on any name. */
  weightOf?(id: number, process: number): number
  /** A state that says the same of every future, given that no output can have an item to which `to` gives no name. */
  withoutLost?(id: number, to: Renaming): number
}

/** A monitor that is given as a function on values. */
export class FunctionMonitor extends ValueTable implements MonitorTable {
  private readonly claim: ClaimOf<"monitor">
  private readonly keeps: Keeps

  constructor(claim: ClaimOf<"monitor">, keeps: Keeps) {
    super(claim.monitor.initial)
    this.claim = claim
    this.keeps = keeps
    this.intern(reject(""))
  }

  step(id: number, event: CallEvent): number {
    if (id === REJECTED) return id
    const { name, monitor } = this.claim
    const state = stepMonitor(name, monitor, this.values[id], event)
    return reasonOf(state) === undefined ? inProperty(name, () => this.intern(this.keeps(state))) : REJECTED
  }
}

/** The items that count against an object's capacity, as a set. */
export class ItemsInside extends ValueTable implements MonitorTable {
  private readonly capacity: Capacity

  constructor(capacity: Capacity) {
    super([])
    this.capacity = capacity
  }

  step(id: number, event: CallEvent): number {
    const { entering, leaving } = trafficOf(this.capacity, event)
    return this.setOf([...this.names[id].filter((name) => !leaving.includes(name)), ...entering])
  }

  permute(id: number): number {
    return id
  }

  protected override internRenamed(id: number, to: Renaming): number {
    return this.setOf(this.names[id].map((name) => to[name]))
  }

  private setOf(names: Array<number>): number {
    return this.intern(names.sort((a, b) => a - b).map((name) => named(name, ITEMS).face))
  }
}

/** The items that enter and leave an object with an event. */
export const trafficOf = (capacity: Capacity, event: CallEvent): { entering: Names; leaving: Names } => {
  const { type, task, input } = event
  return {
    entering: type === "call" && task === 0 && opaqueOf(input)?.kind === "item" ? namesIn(input) : NO_NAMES,
    leaving: type === "return" ? capacity.leaving(event).map(({ rank }) => rank) : NO_NAMES,
  }
}
