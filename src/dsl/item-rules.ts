import { copy, ITEMS, keyOf, newReference, type Opaque, opaquesIn, sameOutput } from "../base/index.ts"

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

const numberedItems: Array<Opaque> = []

export const itemNumbered = (number: number): Opaque => {
  numberedItems[number] ??= newReference(ITEMS, number)
  return numberedItems[number]
}

export const itemsIn = (value: unknown): Array<Opaque> => opaquesIn(value, "item")

/** A call that has returned. */
export interface Returned {
  readonly name: string
  readonly input: unknown
  readonly output?: unknown
}

const leavingBy = ({ refusesInput, takesOutput }: Rule, { input, output }: Returned): Array<Opaque> => [
  ...(refusesInput ? itemsIn(input) : []),
  ...(takesOutput ? itemsIn(output) : []),
]

/** An operation with an output, whichever items are in that, and the rules that fit all that was seen of it. */
interface Case {
  readonly name: string
  readonly output: unknown
  rules: ReadonlyArray<Rule>
}

/** Tells from a call's output which items leave the object. Until it has learned better, those in the output do. */
export class ItemRules {
  private readonly cases: Array<Case> = []
  private readonly byKey = new Map<string, Case>()
  private isPlain = true
  /** Whether some call lets items go in a way that no rule describes. */
  isLossy = false

  /** Before the call the object had `held`, and after it `kept`. */
  learn(call: Returned, held: ReadonlyArray<Opaque>, kept: ReadonlyArray<Opaque>): void {
    const found = this.caseOf(call)
    found.rules = found.rules.filter((rule) => {
      const leaving = leavingBy(rule, call)
      return [...held, ...itemsIn(call.input)].every((item) => kept.includes(item) !== leaving.includes(item))
    })
    this.isLossy ||= found.rules.length === 0
    this.isPlain &&= found.rules[0] === RULES[0]
  }

  leaving(call: Returned): Array<Opaque> {
    return leavingBy((this.isPlain ? undefined : this.caseOf(call).rules[0]) ?? RULES[0], call)
  }

  /** Outputs are one case if linearizability takes them for the same. */
  private caseOf({ name, output: given }: Returned): Case {
    const output = copy(given, (opaque) => (opaque.kind === "item" ? itemNumbered(0) : opaque))
    const key = keyOf([name, output], [])
    const known =
      this.byKey.get(key) ?? this.cases.find((other) => other.name === name && sameOutput(other.output, output))
    const found = known ?? { name, output, rules: RULES }
    if (known === undefined) this.cases.push(found)
    this.byKey.set(key, found)
    return found
  }
}
