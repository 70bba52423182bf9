// What a search assumes of its counts, and how that is widened when a step needs more.
//
// A source is a place at which a plain integer can become a count: a register, a field, a Local, a monitor, or one `+`
// of the program. Sources whose counts have been compared are one family.

/** How much a state keeps of the counts of one family. */
export interface Precision {
  /** Gaps of this much or more are forgotten. */
  readonly gap: number
  /** How far from 0 the constants lie that its counts are compared with. That is a fixed point among them. */
  readonly maxConstant: number
  readonly modulus: number
}

export interface Family extends Precision {
  readonly sources: ReadonlyArray<string>
}

export interface CountAssumptions {
  readonly families: ReadonlyArray<Family>
  /** The sources that stay plain, each with the reason. */
  readonly plain: ReadonlyMap<string, string>
  /** The sources that have been seen to grow for long. If one of them stays plain, no search can end. */
  readonly endless: ReadonlyArray<string>
}

/** What a step needs that the assumptions do not give. `why` is the reason to tell, if that cannot be had. */
export type Need =
  | { readonly of: "a count"; readonly source: string }
  | { readonly of: "one family"; readonly families: ReadonlyArray<Family> }
  | { readonly of: keyof Precision; readonly family: Family; readonly amount: number; readonly why: string }
  | { readonly of: "plain numbers"; readonly families: ReadonlyArray<Family>; readonly why: string }
  | { readonly of: "no counts"; readonly why: string }

export class CountsFailed extends Error {
  readonly need: Need

  constructor(need: Need) {
    super(`it needs ${need.of}`)
    this.need = need
  }
}

const COARSEST: Precision = { gap: 2, maxConstant: 2, modulus: 1 }
export const FINEST: Precision = { gap: 64, maxConstant: 1024, modulus: 64 }
/** Up to this, a gap is widened by just what is needed, since each step up multiplies the states. */
const NARROW_GAP = 6
/** A gap that has shrunk to nothing from this width would do so from any. */
const WIDEST_SHRINKING_GAP = 12
const SHRINKING = "a value that is far behind keeps catching up, or the count turns back after a long way"

/** What a family needs once a forgotten gap has become too narrow to decide anything. */
export const afterShrinking = (family: Family): Need =>
  family.gap < WIDEST_SHRINKING_GAP
    ? { of: "gap", family, amount: 0, why: SHRINKING }
    : { of: "plain numbers", families: [family], why: SHRINKING }

export const assuming = (sources: ReadonlyArray<string>, endless: ReadonlyArray<string>): CountAssumptions => ({
  families: sources.map((source) => ({ ...COARSEST, sources: [source] })),
  plain: new Map(),
  endless,
})

const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b))
const commonMultiple = (a: number, b: number): number => (a * b) / divisor(a, b)

const joined = (one: Family, other: Family): Family => ({
  sources: [...one.sources, ...other.sources],
  gap: Math.max(one.gap, other.gap),
  maxConstant: Math.max(one.maxConstant, other.maxConstant),
  modulus: commonMultiple(one.modulus, other.modulus),
})

const finer = (family: Family, of: keyof Precision, amount: number): number => {
  if (of === "modulus") return commonMultiple(family.modulus, amount)
  const step = family[of] < NARROW_GAP ? 1 : family[of] >> 1
  return family[of] === FINEST[of]
    ? Number.POSITIVE_INFINITY
    : Math.max(amount, Math.min(family[of] + step, FINEST[of]))
}

const VARIABLE = "a variable"

/** The source that one operator of the program is, in one process. */
export const sourceAt = (site: string, process: number): string => `${VARIABLE} ${site} ${process}`

export const isVariable = (source: string): boolean => source.startsWith(VARIABLE)

export const titleOf = (source: string): string => (isVariable(source) ? VARIABLE : source.split("\n")[0])

/** Says which sources stay plain, and why. */
export const whyPlain = (plain: CountAssumptions["plain"]): string | undefined => {
  const clauses = [...new Set(plain.values())].map((why) => {
    const titles = [...new Set([...plain.keys()].filter((source) => plain.get(source) === why).map(titleOf))]
    return `${titles.join(", ")} cannot be taken as ${titles.length > 1 ? "counts" : "a count"}, since ${why}`
  })
  return clauses.join("; ") || undefined
}

/** The assumptions that meet a need, or the reason why only plain numbers will do. */
export const widened = (assumed: CountAssumptions, need: Need): CountAssumptions | string => {
  const replacing = (old: ReadonlyArray<Family>, ...fresh: ReadonlyArray<Family>): CountAssumptions => ({
    ...assumed,
    families: [...assumed.families.filter((family) => !old.includes(family)), ...fresh],
  })
  switch (need.of) {
    case "no counts":
      return `no integer is taken as a count, since ${need.why}`
    case "a count": {
      // While it was plain, its values were constants to the others.
      const families = assumed.families.map((family) => ({ ...family, ...COARSEST, modulus: family.modulus }))
      return { ...assumed, families: [...families, { ...COARSEST, sources: [need.source] }] }
    }
    case "one family":
      return replacing(need.families, need.families.reduce(joined))
    case "plain numbers": {
      const sources = need.families.flatMap((family) => family.sources)
      const endless = sources.filter((source) => assumed.endless.includes(source))
      const plain = new Map(sources.map((source) => [source, need.why]))
      if (endless.length > 0) return whyPlain(plain) as string
      return { ...replacing(need.families), plain: new Map([...assumed.plain, ...plain]) }
    }
    default: {
      const { of, family, amount, why } = need
      const precision = finer(family, of, amount)
      if (precision > FINEST[of]) return widened(assumed, { of: "plain numbers", families: [family], why })
      return replacing([family], { ...family, [of]: precision })
    }
  }
}
