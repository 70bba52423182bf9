import type * as Schema from "effect/Schema"
import { type Claim, type Instance, PROGRESS, type SettledView } from "../dsl/index.ts"
import { UsageError } from "../errors/index.ts"
import { assertInTime, type Declarations, inProperty } from "../tasks/index.ts"
import { toJson } from "../values/index.ts"
import { didYouMean } from "../wording/index.ts"

export type ClaimOf<Kind extends Claim["kind"]> = Claim & { readonly kind: Kind }
export type StateClaim = ClaimOf<"always" | "atEnd" | "reachable">
export type HistoryClaim = ClaimOf<"linearizable" | "monitor">

export const isOnStates = (claim: Claim): claim is StateClaim =>
  claim.kind === "always" || claim.kind === "atEnd" || claim.kind === "reachable"

export const isOnHistories = (claim: Claim): claim is HistoryClaim =>
  claim.kind === "linearizable" || claim.kind === "monitor"

/** The named claims, or all that the scenario makes. The progress conditions can be asked of any scenario. */
export const selectClaims = ({ claims }: Instance, names: ReadonlyArray<string> | undefined): ReadonlyArray<Claim> => {
  if (names === undefined || names.length === 0) return claims
  const available = [...claims, ...PROGRESS.map((name): Claim => ({ kind: "progress", name }))]
  return [...new Set(names)].map((name) => {
    const claim = available.find((claim) => claim.name === name)
    if (claim !== undefined) return claim
    const known = [...new Set(available.map((claim) => claim.name))]
    throw new UsageError({
      message: `no property is named ${name}.${didYouMean(name, known)} There are: ${known.join(", ")}`,
    })
  })
}

/** Says which calls a claim on histories was not shown. */
export const nestedNote = (claim: Claim, { nested }: Declarations): string | undefined =>
  isOnHistories(claim) && nested.size > 0
    ? `calls of ${[...nested].sort().join(", ")} inside another operation are not in the history`
    : undefined

/** Runs a claim's test. Anything but a boolean is an error, since a forgotten `return` or an Effect would mislead. */
export const holds = (claim: StateClaim | ClaimOf<"eventually">, view: SettledView): boolean =>
  inProperty(claim.name, () => {
    assertInTime()
    const answer: unknown = claim.test(view)
    if (typeof answer === "boolean") return answer
    throw new TypeError(`its test must return true or false, but returned a value of type ${typeof answer}`)
  })

/** Runs a claim's test, and gives the registers that it looked at too. */
export const observing = (
  claim: StateClaim,
  view: SettledView,
): { readonly isTrue: boolean; readonly observed: Record<string, Schema.Json> } => {
  const seen = new Map<string, Schema.Json>()
  const value: SettledView["value"] = (register) => {
    const held = view.value(register)
    seen.set(register.name, toJson(held))
    return held
  }
  return { isTrue: holds(claim, { ...view, value }), observed: Object.fromEntries(seen) }
}
