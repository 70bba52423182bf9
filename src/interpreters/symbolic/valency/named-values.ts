// Nodes, items and stamps are renamed after every step, so results that hold them cannot be compared between states as
// they stand. Each result is therefore carried backwards along the edges, and put in the terms of every state that can
// come to it.

import type * as Schema from "effect/Schema"
import { copy, isRenamed, keyOf, Opaque, range, toJson } from "../../../base/index.ts"
import { assertInTime, type Work } from "../../shared/index.ts"
import { localised } from "../names.ts"
import { type Machine, newState, type Offer, type State } from "../product/index.ts"
import { type Graph, resultIds, resultsOf, type Search } from "../search/index.ts"
import { around } from "../stamps.ts"

/** The `serial`-th thing with a name that a process makes, counted from 1. */
interface Made {
  readonly process: number
  readonly serial: number
}

/** In a state, a thing is known by its name. One that is yet to be made is counted from that state on. */
type Identity = number | Made

/** A result, with its names replaced by places in `identities`. */
interface Value {
  readonly form: unknown
  readonly identities: ReadonlyArray<Identity>
}

interface Edge {
  readonly from: number
  readonly process: number
  /** What each name of the target was before the step. */
  readonly before: ReadonlyMap<number, Identity>
  readonly madeCount: number
}

/** A loop can make things without end. Those that lie further ahead than this count as one. */
const MAX_SERIAL = 16

const namesOf = ({ slots }: Machine, state: State): Set<number> =>
  new Set(slots.namesAt.flatMap((names, slot) => names[state[slot]] ?? []))

const edgeOf = (machine: Machine, from: number, state: State, { task, local, choice }: Offer): Edge => {
  const [{ process }, transition, next] = [task, machine.transition(state, task, local, choice), state.slice()]
  machine.step(state, task, transition)
  machine.apply(next)
  const before = new Map<number, Identity>()
  for (const name of namesOf(machine, state)) {
    const moved = transition.gap === undefined ? name : around(transition.gap)[name]
    before.set(machine.wasRenamed ? machine.form.to[moved] : moved, name)
  }
  const made = [...namesOf(machine, next)].filter((name) => !before.has(name))
  for (const [i, name] of made.entries()) before.set(name, { process, serial: i + 1 })
  return { from, process, before, madeCount: made.length }
}

const carriedBack = (identity: Identity, { process, before, madeCount }: Edge): Identity => {
  if (typeof identity === "number") return before.get(identity) as Identity
  if (identity.process !== process) return identity
  return { process, serial: identity.serial + madeCount }
}

const capped = (identity: Identity): Identity =>
  typeof identity === "number" ? identity : { ...identity, serial: Math.min(MAX_SERIAL, identity.serial) }

/** Shows each thing as `p0.node1`: by who made it, counted along a shortest way from the start to a state. */
const shown = (
  { form, identities }: Value,
  state: number,
  incoming: ReadonlyArray<ReadonlyArray<Edge>>,
): Schema.Json => {
  let fromStart = identities
  for (let at = state; at > 0; at = incoming[at][0].from)
    fromStart = fromStart.map((identity) => carriedBack(identity, incoming[at][0]))
  const labelled = (opaque: Opaque): Opaque => {
    if (!isRenamed(opaque)) return opaque
    const [{ kind, label, sort }, { process, serial }] = [opaque, fromStart[opaque.rank] as Made]
    return sort === undefined
      ? new Opaque("input", 0, 0, `p${process}.t${serial}`)
      : new Opaque(kind, serial, 0, label, { ...sort, name: `p${process}.${sort.name}` })
  }
  return toJson(copy(form, labelled))
}

/** The values that each state can come to, where results have names in them. */
export function* namedValuesOf(search: Search, { starts, targets }: Graph): Work<Array<Array<Schema.Json>>> {
  const { machine, store } = search
  const incoming = range(store.size).map((): Array<Edge> => [])
  const values = range(store.size).map(() => new Map<string, Value>())
  const pending: Array<readonly [state: number, Value]> = []
  const add = (state: number, value: Value): void => {
    const key = keyOf(value)
    if (values[state].has(key)) return
    values[state].set(key, value)
    pending.push([state, value])
  }
  const state = newState()
  for (let index = 0; index < store.size; index++) {
    store.load(index, state)
    for (const id of resultIds(machine, state)) {
      const [[result], identities] = [resultsOf(machine, [id]), machine.slots.results.names[id]]
      if (result !== undefined) add(index, { form: localised(result, identities), identities })
    }
    const offers = machine.running(state) === 0 ? [] : search.offersAt(state)
    for (const [i, offer] of offers.entries())
      incoming[targets.items[starts.items[index] + i]].push(edgeOf(machine, index, state, offer))
    assertInTime()
    yield
  }
  for (const [target, { form, identities }] of pending) {
    for (const edge of incoming[target])
      add(edge.from, { form, identities: identities.map((identity) => capped(carriedBack(identity, edge))) })
    assertInTime()
    yield
  }
  return values.map((each, index) => [...each.values()].map((value) => shown(value, index, incoming)))
}
