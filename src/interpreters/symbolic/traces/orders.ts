// From a graph of events to the orders in which its steps can run. Each step has to happen at one instant.

import { type Event, wholeStepOf } from "./event.ts"
import type { ExecutionGraph } from "./execution-graph.ts"

/** The steps of an execution, each with the steps directly before it. */
export type Causes = ReadonlyMap<Event, ReadonlyArray<Event>>

export const causesIn = (graph: ExecutionGraph): Causes => {
  const causes = new Map<Event, Array<Event>>()
  for (const event of graph.events) {
    const step = wholeStepOf(event)
    const earlier = graph.causesOf(event).map(wholeStepOf)
    causes.set(step, [...new Set([...(causes.get(step) ?? []), ...earlier.filter((cause) => cause !== step)])])
  }
  return causes
}

/** Whether each step can take place at one instant. Only a step with several reads, or with a reply, can fail to. */
export const isExecution = (graph: ExecutionGraph): boolean =>
  graph.events.every(({ before, kind, transition, local }) =>
    kind === "read" ? before.length === 0 && !local.shape.isMidStep : !transition?.extras?.reply,
  ) || ordersOf(causesIn(graph)).next().done !== true

/** Every order in which the steps can run. Crashes come last, since a crashed process is just one that never moves. */
export function* ordersOf(causes: Causes): Generator<ReadonlyArray<Event>> {
  const steps = [...causes.keys()].filter((step) => step.kind !== "crash" && step.kind !== "wait")
  const crashes = [...causes.keys()].filter((step) => step.kind === "crash")
  const placed = new Set<Event>()
  const picks: Array<number> = []
  const nextReady = (from: number): number => {
    for (let i = from; i < steps.length; i++) {
      if (!placed.has(steps[i]) && causes.get(steps[i])?.every((cause) => placed.has(cause))) return i
    }
    return -1
  }
  let backtracking = false
  for (let pick = nextReady(0); ; ) {
    if (pick >= 0) {
      picks.push(pick)
      placed.add(steps[pick])
      pick = nextReady(0)
      continue
    }
    // Only a cycle can leave steps that are never ready.
    if (picks.length < steps.length && !backtracking) return
    if (picks.length === steps.length) yield [...placed, ...crashes]
    backtracking = true
    const last = picks.pop()
    if (last === undefined) return
    placed.delete(steps[last])
    pick = nextReady(last + 1)
  }
}
