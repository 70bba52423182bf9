import { type Random, range, UsageError } from "../../../base/index.ts"
import type { Instance, Scenario } from "../../../dsl/index.ts"

/** A concrete value for each symbolic input. Only their order can matter. */
export type Ordering = ReadonlyArray<number>

/** Every way that `count` values can be ordered, ties included, as ranks. Orders with fewer ties come first. */
export const allOrderings = (count: number): Array<Ordering> => {
  if (count === 0) return [[]]
  const distinct = (ranks: Ordering) => new Set(ranks).size
  return allOrderings(count - 1)
    .flatMap((ranks) => [
      ...range(distinct(ranks) + 1)
        .reverse()
        .map((gap) => [...ranks.map((rank) => (rank >= gap ? rank + 1 : rank)), gap]),
      ...range(distinct(ranks)).map((tie) => [...ranks, tie]),
    ])
    .sort((a, b) => distinct(b) - distinct(a))
}

export const drawOrdering = ({ inputs }: Scenario, random: Random): Ordering =>
  inputs.map(() => random.below(inputs.length))

/** The scenario with ascending inputs. It stands for them all where only its size and its claims' names matter. */
export const typical = (scenario: Scenario): Instance => scenario.instantiate(range(scenario.inputs.length))

/** Such as `a < b = c`. It is spread into a record, so it is absent when there are no inputs. */
export const conditionOf = ({ inputs }: Scenario, ordering: Ordering): { readonly condition?: string } => {
  const ranks = [...new Set(ordering)].sort((a, b) => a - b)
  const ties = ranks.map((rank) => inputs.filter((_, i) => ordering[i] === rank).join(" = "))
  return inputs.length === 0 ? {} : { condition: ties.join(" < ") }
}

/** The inverse of `conditionOf`. With no condition, the inputs ascend. */
export const parseCondition = ({ inputs, name }: Scenario, condition: string | undefined): Ordering => {
  if (condition === undefined) return range(inputs.length)
  const ties = condition.split("<").map((tie) => tie.split("=").map((input) => input.trim()))
  const ordering = inputs.map((input) => ties.findIndex((tie) => tie.includes(input)))
  if (!ordering.includes(-1) && ties.flat().length === inputs.length) return ordering
  throw new UsageError({
    message: `"${condition}" does not order the inputs of ${name}: ${inputs.join(", ") || "it has none"}`,
  })
}
