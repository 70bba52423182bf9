import { copy, keyOf, type Opaque } from "../base/index.ts"
import { ItemRules, itemNumbered, itemsIn, type Returned } from "./item-rules.ts"
import type { Spec } from "./spec.ts"
import { outcomesAmong, type Partitions } from "./spec-step.ts"

/*
 * The client of an object holds back calls so that the object never has too many items. An item counts from the start of
 * the call that it is given to, until a call returns that has taken it out or refused it. Which returns do that is learned
 * here, by running the spec alone through all its states. So no interpreter has to run the spec beside the program.
 */

export interface Capacity {
  readonly limit: number
  /**
   * - `exact`: the spec shows that an item counts only while the object has it.
   * - `lossy`: the spec can drop an item with no sign of it in the output, and that item goes on counting.
   * - `unknown`: there is no spec, it has too many states to tell, or it remembers items that it will never give back.
   */
  readonly counting: "exact" | "lossy" | "unknown"
  /** The items that stop counting when a call returns. */
  readonly leaving: (call: Returned) => Array<Opaque>
}

/** One of the calls that a client may make. */
export interface Offer {
  readonly name: string
  readonly takesItem: boolean
  readonly input: unknown
}

const DEFAULT_LIMIT = 2
/** By default, an object that overwrites is given no limit if its spec never holds more items than this. */
const SMALL = 8
/** A survey ends when the keys of the states that it has come to are this long in all. */
const MAX_KEY_TEXT = 1_000_000
const MAX_STATES_AHEAD = 64

/** Makes every call in every state of a spec that has at most `limit` items. */
class Survey {
  rules = new ItemRules()
  isComplete = true
  /** Whether a call can make the spec hold more items than the limit. */
  overflows = false
  private readonly spec: Spec
  private readonly offers: ReadonlyArray<Offer>
  private readonly limit: number
  private readonly states = new Map<string, Partitions>([[keyOf([]), []]])
  private readonly returnable = new Map<string, ReadonlySet<Opaque>>()
  private textLeft = MAX_KEY_TEXT

  constructor(spec: Spec, offers: ReadonlyArray<Offer>, limit: number) {
    this.spec = spec
    this.offers = offers
    this.limit = limit
    for (const state of this.states.values()) {
      this.isComplete &&= this.textLeft >= 0
      for (const offer of offers) if (this.isComplete) this.follow(state, offer)
    }
  }

  get staysWithin(): boolean {
    return this.isComplete && !this.overflows
  }

  private follow(state: Partitions, offer: Offer): void {
    const held = itemsIn(state)
    const outcomes = this.outcomesOf(state, offer)
    this.overflows ||= outcomes === undefined && offer.takesItem
    for (const [next, call] of outcomes ?? []) {
      const kept = itemsIn(next)
      this.overflows ||= kept.length > this.limit
      if (kept.length > this.limit) continue
      const renamed = copy(next, (opaque) => (opaque.kind === "item" ? itemNumbered(kept.indexOf(opaque)) : opaque))
      const [before, after] = [this.returnableFrom(state), this.returnableFrom(renamed)]
      const wasReturnable = (item: Opaque) => before.has(item) || itemsIn(call.output).includes(item)
      // A spec that is written as a log still has the items that the object has lost, so its states show nothing.
      if (kept.some((item, i) => wasReturnable(item) && !after.has(itemNumbered(i)))) {
        this.rules = new ItemRules()
        this.isComplete = false
        return
      }
      this.rules.learn(call, held, kept)
      this.states.set(this.paidKeyOf(renamed), renamed)
    }
  }

  /** The items that some later calls can return. No more are put in on the way, unless every call does that. */
  private returnableFrom(start: Partitions): ReadonlySet<Opaque> {
    const key = keyOf(start)
    const known = this.returnable.get(key)
    if (known !== undefined) return known
    const [held, found, states] = [itemsIn(start), new Set<Opaque>(), new Map([[key, start]])]
    const taking = this.offers.filter(({ takesItem }) => !takesItem)
    for (const state of states.values()) {
      if (states.size > MAX_STATES_AHEAD || held.every((item) => found.has(item))) break
      for (const offer of taking.length > 0 ? taking : this.offers) {
        for (const [next, { output }] of this.outcomesOf(state, offer, held.length + states.size) ?? []) {
          for (const item of itemsIn(output)) found.add(item)
          states.set(this.paidKeyOf(next), next)
        }
      }
    }
    this.returnable.set(key, found)
    return found
  }

  /** Gives nothing if the spec throws. It may rely on the limit, and a check that comes to this call reports it. */
  private outcomesOf(
    state: Partitions,
    { name, takesItem, input: value }: Offer,
    newItem = itemsIn(state).length,
  ): Array<readonly [next: Partitions, Returned]> | undefined {
    const input = takesItem ? itemNumbered(newItem).face : value
    try {
      return outcomesAmong(this.spec, state, name, input).map(([next, output]) => [next, { name, input, output }])
    } catch {
      return undefined
    }
  }

  private paidKeyOf(state: Partitions): string {
    const key = keyOf(state)
    this.textLeft -= key.length
    return key
  }
}

const overwritesWhileSmall = (spec: Spec, offers: ReadonlyArray<Offer>): boolean => {
  const { rules, staysWithin } = new Survey(spec, offers, SMALL)
  return rules.isLossy && staysWithin
}

/** Gives nothing if no call needs to be held back, since the spec never has more items than the limit anyway. */
export const capacityOf = (
  spec: Spec | undefined,
  offers: ReadonlyArray<Offer>,
  given: number | undefined,
): Capacity | undefined => {
  if (!offers.some(({ takesItem }) => takesItem)) return undefined
  const limit = given ?? DEFAULT_LIMIT
  const survey = spec && new Survey(spec, offers, limit)
  if (survey?.staysWithin || (spec && given === undefined && overwritesWhileSmall(spec, offers))) return undefined
  const rules = survey?.rules ?? new ItemRules()
  return {
    limit,
    counting: rules.isLossy ? "lossy" : survey?.isComplete ? "exact" : "unknown",
    leaving: (call) => rules.leaving(call),
  }
}
