import { type CallEvent, type Monitor, reasonOf } from "../dsl/index.ts"
import { Interner } from "../values/index.ts"
import { callerOf } from "./call.ts"
import { stepMonitor } from "./judge-history.ts"

/** A state of the monitor, and the events that it has yet to be shown, oldest first. All are ids. */
type Reading = readonly [state: number, ...withheld: Array<number>]

/** Thrown when the monitor has been tried for long enough. */
export class TriedEnough extends Error {}

/**
 * A search shows a monitor only the tightest histories: a call starts with its first step and returns with its last.
 * That stands for all histories only if the monitor goes on accepting when calls are longer. This wraps a monitor in
 * one that also shows it the histories in which a return comes as late as the caller's next call, and calls overtake
 * each other. Its state is the set of readings that are still possible, and `why` is told of a rejection.
 */
export const withLongerCalls = (
  name: string,
  monitor: Monitor<unknown>,
  effort: { left: number },
  why: (reason: string) => void,
): Monitor<ReadonlyArray<Reading>> => {
  const states = new Interner<unknown>()
  const events = new Interner<CallEvent>()
  const moves = new Map<string, number | string | undefined>()

  /** The next state, or the reason for a rejection. No execution need have this history, so an exception is no fault. */
  const move = (state: number, event: number): number | string | undefined => {
    const key = `${state} ${event}`
    if (moves.has(key)) return moves.get(key)
    effort.left -= 10
    try {
      const next = stepMonitor(name, monitor, states.values[state], events.values[event])
      moves.set(key, reasonOf(next) ?? states.idOf(next))
    } catch {
      moves.set(key, undefined)
    }
    return moves.get(key)
  }

  const mustPrecede = (earlier: CallEvent, later: CallEvent): boolean =>
    callerOf(earlier) === callerOf(later) || (earlier.type === "call" && later.type === "return")

  return {
    initial: [[states.idOf(monitor.initial)]],
    step: (readings, event, reject) => {
      const latest = events.idOf(event)
      const found = new Map(
        readings.map((reading): [string, Reading] => [`${reading},${latest}`, [...reading, latest]]),
      )
      for (const [state, ...withheld] of found.values()) {
        if (--effort.left < 0) throw new TriedEnough()
        for (const [at, id] of withheld.entries()) {
          if (withheld.slice(0, at).some((other) => mustPrecede(events.values[other], events.values[id]))) continue
          const next = move(state, id)
          if (typeof next === "string") {
            why(next)
            return reject(next)
          }
          if (next === undefined) continue
          const reading: Reading = [next, ...withheld.toSpliced(at, 1)]
          found.set(String(reading), reading)
        }
      }
      const isTimely = ([, ...withheld]: Reading) =>
        withheld
          .slice(0, withheld.at(-1) === latest ? -1 : undefined)
          .every((id) => !mustPrecede(events.values[id], event))
      return [...found.keys()]
        .sort()
        .map((key) => found.get(key) as Reading)
        .filter(isTimely)
    },
  }
}
