import { copy, ITEMS, keyOf, newReference, type Opaque, opaquesIn, sortedJson, toJson } from "../values/index.ts"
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
   * - `unknown`: there is no spec, or it has too many states to tell.
   */
  readonly counting: "exact" | "lossy" | "unknown"
  /** The items that stop counting when a call returns. */
  readonly leaving: (call: {
    readonly name: string
    readonly input: unknown
    readonly output?: unknown
  }) => Array<Opaque>
}

/** One of the calls that a client may make. */
export interface Offer {
  readonly name: string
  readonly takesItem: boolean
  readonly input: unknown
}

/** What a call does with the item that it is given, and with those in its output. */
interface Rule {
  readonly refusesInput: boolean
  readonly takesOutput: boolean
}

/** Of those that fit a spec, the first is used. The very first serves wherever the spec says nothing. */
const RULES: ReadonlyArray<Rule> = [
  { refusesInput: false, takesOutput: true },
  { refusesInput: false, takesOutput: false },
  { refusesInput: true, takesOutput: true },
  { refusesInput: true, takesOutput: false },
]

const DEFAULT_LIMIT = 2
/** By default, an object that overwrites is given no limit if its spec never holds more items than this. */
const SMALL = 8
/** A survey ends when the keys of the states that it has come to are this long in all. */
const MAX_KEY_TEXT = 1_000_000

const numberedItems: Array<Opaque> = []

const itemNumbered = (number: number): Opaque => {
  numberedItems[number] ??= newReference(ITEMS, number)
  return numberedItems[number]
}

const itemsIn = (value: unknown): Array<Opaque> => opaquesIn(value, "item")

/** Rules go by the operation and its output, whichever items are in that. */
const caseOf = (name: string, output: unknown): string =>
  sortedJson([name, toJson(copy(output, (opaque) => (opaque.kind === "item" ? itemNumbered(0) : opaque)))])

const leavingBy = ({ refusesInput, takesOutput }: Rule, input: unknown, output: unknown): Array<Opaque> => [
  ...(refusesInput ? itemsIn(input) : []),
  ...(takesOutput ? itemsIn(output) : []),
]

interface Survey {
  /** The rules that fit all that was seen, by case. */
  readonly rules: ReadonlyMap<string, ReadonlyArray<Rule>>
  readonly isComplete: boolean
  /** Whether a call can make the spec hold more items than the limit. */
  readonly overflows: boolean
}

/** Makes every call in every state of the spec that has at most `limit` items. */
const survey = (spec: Spec, offers: ReadonlyArray<Offer>, limit: number): Survey => {
  const rules = new Map<string, ReadonlyArray<Rule>>()
  const states = new Map<string, Partitions>([[keyOf([]), []]])
  let [overflows, textLeft] = [false, MAX_KEY_TEXT]
  const follow = (state: Partitions, held: ReadonlyArray<Opaque>, { name, takesItem, input: value }: Offer): void => {
    const input = takesItem ? itemNumbered(held.length).face : value
    for (const [next, output] of outcomesAmong(spec, state, name, input)) {
      const kept = itemsIn(next)
      overflows ||= kept.length > limit
      if (kept.length > limit) continue
      const fits = (rule: Rule): boolean => {
        const leaving = leavingBy(rule, input, output)
        return [...held, ...itemsIn(input)].every((item) => kept.includes(item) !== leaving.includes(item))
      }
      rules.set(caseOf(name, output), (rules.get(caseOf(name, output)) ?? RULES).filter(fits))
      const renamed = copy(next, (opaque) => (opaque.kind === "item" ? itemNumbered(kept.indexOf(opaque)) : opaque))
      const key = keyOf(renamed)
      textLeft -= key.length
      if (!states.has(key)) states.set(key, renamed)
    }
  }
  for (const state of states.values()) {
    if (textLeft < 0) return { rules, overflows, isComplete: false }
    const held = itemsIn(state)
    for (const offer of offers) {
      try {
        follow(state, held, offer)
      } catch {
        // The spec may rely on the limit. If a check comes to this call all the same, it reports the exception itself.
        overflows ||= offer.takesItem
      }
    }
  }
  return { rules, overflows, isComplete: true }
}

const staysWithin = ({ isComplete, overflows }: Survey): boolean => isComplete && !overflows

/** Gives nothing if no call needs to be held back, since the spec never has more items than the limit anyway. */
export const capacityOf = (
  spec: Spec | undefined,
  offers: ReadonlyArray<Offer>,
  given: number | undefined,
): Capacity | undefined => {
  if (!offers.some(({ takesItem }) => takesItem)) return undefined
  const limit = given ?? DEFAULT_LIMIT
  const found = spec && survey(spec, offers, limit)
  if (found !== undefined && staysWithin(found)) return undefined
  const rules = [...(found?.rules.values() ?? [])]
  const isLossy = rules.some((fitting) => fitting.length === 0)
  if (spec !== undefined && isLossy && given === undefined && staysWithin(survey(spec, offers, SMALL))) return undefined
  const isPlain = rules.every(([first = RULES[0]]) => first === RULES[0])
  return {
    limit,
    counting: isLossy ? "lossy" : found?.isComplete ? "exact" : "unknown",
    leaving: ({ name, input, output }) =>
      leavingBy((isPlain ? undefined : found?.rules.get(caseOf(name, output))?.[0]) ?? RULES[0], input, output),
  }
}
