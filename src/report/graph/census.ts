import { type StateGraph, showJson } from "../../base/index.ts"

type States = StateGraph["states"]

const ONE_VALUE = ["#9ecbff", "#ffc98a", "#a5e3ae", "#f5b3e6", "#f1e98b", "#9be3e0"]
const SEVERAL = ["#ffffff", "#ece4fb", "#e2f3ea", "#fdeae6", "#f6f3dc", "#e2eef6"]
const NONE = "#c9ccd1"

export const showValency = (valency: States[number]["valency"]): string =>
  `{${valency.map((value) => showJson(value)).join(", ")}}`

/** The states from which no step leads, and which still have two values. */
export const disagreementsOf = ({ states, edges }: StateGraph): Set<number> => {
  const ends = new Set([...states.keys()].filter((state) => states[state].valency.length > 1))
  for (const { from } of edges) ends.delete(from)
  return ends
}

/** Each valency with its colour and its number of states, those with the most values first. */
export const censusOf = (states: States): Map<string, { readonly color: string; readonly count: number }> => {
  const counts = new Map<States[number]["valency"], number>()
  for (const { valency } of states) counts.set(valency, (counts.get(valency) ?? 0) + 1)
  const { compare } = new Intl.Collator("en", { numeric: true })
  const sorted = [...counts].sort(([a], [b]) => b.length - a.length || compare(showValency(a), showValency(b)))
  const first = sorted.findIndex(([valency]) => valency.length === 1)
  return new Map(
    sorted.map(([valency, count], i) => {
      const color = [NONE, ONE_VALUE[(i - first) % ONE_VALUE.length]][valency.length] ?? SEVERAL[i % SEVERAL.length]
      return [showValency(valency), { color, count }]
    }),
  )
}
