import { type Graph, recurrent } from "./fairness.ts"
import { type Actor, type Machine, nameOf, type State, type Step, sizeOf } from "./machine.ts"
import type { Truth } from "./verdict.ts"

/**
 * The verdicts on the six progress conditions, of all that tasks do or of the calls of one operation. `graph` has to
 * allow n-1 crashes.
 */
export const progress = (machine: Machine, graph: Graph, operation?: string): Record<string, Truth> => {
  /** A process's own task always owes progress. One that it started does only inside an operation. */
  const owes = (state: State, actor: Actor): boolean => {
    const open = machine.operationOf(state, actor)
    return operation === undefined ? actor.task === 0 || open !== undefined : open === operation
  }
  const counts = (step: Step) => (operation === undefined ? step.progress : step.returned?.name === operation)
  const cyclic = recurrent(machine, graph)
  const actors = cyclic.flatMap(({ state }) => machine.enabled(state))

  /** The numbers of crashes with which some task can owe progress for ever, while only `allowed` steps are taken. */
  const starving = (allowed: (step: Step) => boolean, isAlone = false): Array<number> =>
    [...new Map(actors.map((actor) => [nameOf(actor), actor]))].flatMap(([name, victim]) => {
      const owing = cyclic.filter(
        ({ state }) => machine.enabled(state).some((actor) => nameOf(actor) === name) && owes(state, victim),
      )
      const stuck = recurrent(machine, owing, (step) => allowed(step) && !(step.progress && nameOf(step) === name))
      return stuck
        .filter(({ state }) => isAlone || !machine.hasLateCrash(state))
        .map(({ state }) => sizeOf(state.crashed))
    })
  const [starves, stalls] = [starving(() => true), starving((step) => !counts(step))]

  const isCalled =
    operation === undefined || graph.some(({ edges }) => edges.some(({ step }) => step?.call?.name === operation))
  const unless = (violated: boolean): Truth => ({
    status: violated ? "violated" : isCalled ? "verified" : "inconclusive",
  })
  const isExpected = (crashes: number) => crashes <= machine.program.crashes
  return {
    "obstruction-free": unless(starving(() => true, true).includes(machine.n - 1)),
    "lock-free": unless(stalls.length > 0),
    "wait-free": unless(starves.length > 0),
    terminates: unless(starves.some(isExpected)),
    "deadlock-free": unless(stalls.some(isExpected)),
    "starvation-free": unless(starves.some(isExpected)),
  }
}
