// A sum of counts and a constant, and what its embedding decides of it. All that is said here holds for every slack.

import type { Term } from "../../../base/index.ts"
import type { Point } from "./embedding.ts"

/** A term, with the place of its value. */
export interface Placed extends Term {
  readonly point: Point
}

export interface Linear {
  readonly terms: ReadonlyArray<Placed>
  readonly constant: number
}

/** The values that a sum may have. */
export interface Span {
  /** Its value if no gap has any slack. */
  readonly value: number
  readonly mayRise: boolean
  readonly mayFall: boolean
}

const cancel = ({ point: a, sign }: Placed, { point: b, sign: other }: Placed): boolean =>
  sign !== other && a.cluster === b.cluster && (a.family === b.family || a.cluster === 0)

/** Two terms whose difference is known become a part of the constant. */
export const combined = (left: Linear, right: Linear, sign: 1 | -1): Linear => {
  const terms = [...left.terms]
  let constant = left.constant + sign * right.constant
  for (const given of right.terms) {
    const term = sign === 1 ? given : { ...given, sign: -given.sign as 1 | -1 }
    const at = terms.findIndex((other) => cancel(term, other))
    if (at < 0) terms.push(term)
    else constant += term.sign * (term.point.position - terms.splice(at, 1)[0].point.position)
  }
  return { terms, constant }
}

/** How much a sum gains for each unit of slack in the gap that lies just inside a cluster. */
const gainAt = (terms: ReadonlyArray<Placed>, family: number, cluster: number): number => {
  const side = Math.sign(cluster)
  const beyond = terms.filter(({ point }) => point.family === family && side * point.cluster >= side * cluster)
  return side * beyond.reduce((sum, { sign }) => sum + sign, 0)
}

export const spanOf = ({ terms, constant }: Linear): Span => {
  const gains = terms.map(({ point }) => (point.cluster === 0 ? 0 : gainAt(terms, point.family, point.cluster)))
  return {
    value: terms.reduce((sum, { sign, point }) => sum + sign * point.position, constant),
    mayRise: gains.some((gain) => gain > 0),
    mayFall: gains.some((gain) => gain < 0),
  }
}

/** The sum of the signs of a family's terms. If it is 0, only the gaps between them matter. */
export const weightOf = ({ terms }: Linear, family: number): number =>
  terms.reduce((sum, { sign, point }) => sum + (point.family === family ? sign : 0), 0)
