import { Interner, isProgramError, messageOf, type Random } from "../../../base/index.ts"
import { type CallEvent, carrier, type Monitor, reasonOf } from "../../../dsl/index.ts"
import type { ClaimOf } from "../claims/index.ts"
import { OutOfTime } from "../tasks/index.ts"
import { type Call, callerOf, hasReturned } from "./call.ts"
import { judgeHistory, stepMonitor } from "./judge-history.ts"

/** A state of the monitor, and the events that it has yet to be shown, oldest first. */
type Reading<State = number, Event = number> = readonly [state: State, ...withheld: Array<Event>]

const thrownBy = (error: unknown): string => {
  if (!isProgramError(error) || error.cause instanceof OutOfTime) throw error
  return messageOf(error.cause)
}

/** Thrown when the monitor has been tried for long enough. */
export class TriedEnough extends Error {}

/**
 * A search shows a monitor only the tightest histories: a call starts with its first step and returns with its last.
 * That stands for all histories only if the monitor goes on accepting when calls are longer. This wraps a monitor in
 * one that also shows it the histories in which a call and its return are held back until the caller's next call.
 * Its state is the set of readings that are still possible, and `why` is told of a rejection.
 */
export const withLongerCalls = (
  name: string,
  monitor: Monitor<unknown>,
  effort: { left: number },
  why: (reason: string) => void,
): Monitor<ReadonlyArray<Reading<unknown, CallEvent>>> => {
  const states = new Interner<unknown>()
  const events = new Interner<CallEvent>()
  const moves = new Map<string, number | string>()

  /** The next state, or the reason for a rejection. An exception counts as one. */
  const move = (state: number, event: number): number | string => {
    const key = `${state} ${event}`
    if (moves.has(key)) return moves.get(key) as number | string
    effort.left -= 10
    try {
      const next = stepMonitor(name, monitor, states.values[state], events.values[event])
      moves.set(key, reasonOf(next) ?? states.idOf(next))
    } catch (error) {
      moves.set(key, thrownBy(error))
    }
    return moves.get(key) as number | string
  }

  const mustPrecede = (earlier: CallEvent, later: CallEvent): boolean =>
    callerOf(earlier) === callerOf(later) || (earlier.type === "call" && later.type === "return")

  return {
    initial: [[monitor.initial]],
    // Between steps a reading holds values and not ids, so that the search can renumber the stamps in them.
    step: carrier((readings, event, reject) => {
      const found = new Map<string, Reading>()
      for (const [state, ...withheld] of readings) {
        const reading: Reading = [states.idOf(state), ...[...withheld, event].map((each) => events.idOf(each))]
        found.set(String(reading), reading)
      }
      for (const [state, ...withheld] of found.values()) {
        if (--effort.left < 0) throw new TriedEnough()
        for (const [at, id] of withheld.entries()) {
          if (withheld.slice(0, at).some((other) => mustPrecede(events.values[other], events.values[id]))) continue
          const next = move(state, id)
          if (typeof next === "string") {
            why(next)
            return reject(next)
          }
          const reading: Reading = [next, ...withheld.toSpliced(at, 1)]
          found.set(String(reading), reading)
        }
      }
      const isTimely = ([, ...withheld]: Reading) =>
        event.type === "return" ||
        withheld.every((id) => events.values[id].type === "call" || callerOf(events.values[id]) !== callerOf(event))
      return [...found.keys()]
        .sort()
        .map((key) => found.get(key) as Reading)
        .filter(isTimely)
        .map(([state, ...withheld]) => [states.values[state], ...withheld.map((id) => events.values[id])] as const)
    }),
  }
}

/** The history with some calls starting just after their caller's last, and some returning just before its next. */
export const stretched = (calls: ReadonlyArray<Call>, random: Random): Array<Call> => {
  const [early, late] = [random.next(), random.next()]
  const lastEnds = new Map<string, number>()
  return calls.map((call, i) => {
    const next = calls.find((other, j) => j > i && callerOf(other) === callerOf(call))
    const latest = (next?.start ?? Number.MAX_SAFE_INTEGER) - 0.5 - random.next() / 4
    const start = random.next() < early ? (lastEnds.get(callerOf(call)) ?? 0) + random.next() / 4 : call.start
    const end = hasReturned(call) && random.next() < late ? latest : call.end
    lastEnds.set(callerOf(call), end ?? start)
    return { ...call, start, end }
  })
}

/** Why a monitor rejects a history, if it does. An exception counts as a rejection. */
export const rejectionOf = (claim: ClaimOf<"monitor">, calls: ReadonlyArray<Call>): string | undefined => {
  try {
    const judgement = judgeHistory(claim, calls)
    return judgement.status === "violated" ? judgement.reason : undefined
  } catch (error) {
    return thrownBy(error)
  }
}
