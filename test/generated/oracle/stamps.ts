// Which cycles a source of stamps could go round for ever. It lists what every way round does to the stamps, in the manner of
// size-change termination, and removes no edge.

import { TooLarge, type Vertex } from "./graph.ts"
import { nameOf, type State, type Step } from "./machine.ts"
import { upTo } from "./memory.ts"

type Component = ReadonlyMap<Vertex<State>, ReadonlyArray<{ readonly step: Step; readonly to: Vertex<State> }>>

/** For each stamp at the start of a way, the nearest at its end that is known to lie on one side of it, or at it. */
interface Summary {
  /** The highest at or below it, or -1, and whether a weak stamp was drawn at or below it. */
  readonly below: ReadonlyArray<readonly [rank: number, undercut: boolean]>
  /** The lowest at or above it, or -1, and whether that is strictly above. */
  readonly above: ReadonlyArray<readonly [rank: number, rose: boolean]>
  readonly movers: ReadonlyArray<string>
}

const MAX_SUMMARIES = 300_000

const after = ({ below, above, movers }: Summary, step: Step): Summary => ({
  below: below.map(([rank, undercut]) =>
    rank < 0
      ? [-1, false]
      : [
          step.stamps.findLastIndex((stamp) => stamp <= rank),
          undercut || (step.kind === "weakTimestamp" && step.place <= rank),
        ],
  ),
  above: above.map(([rank, rose]) =>
    rank < 0 ? [-1, false] : [step.stamps.findIndex((stamp) => stamp >= rank), rose || !step.stamps.includes(rank)],
  ),
  movers: [...new Set([...movers, nameOf(step)])].sort(),
})

/** Both sides keep the order of stamps, so whatever lasts for ever, lap after lap, comes to a rank that a lap leaves alone. */
const isPossible = ({ below, above }: Summary): boolean =>
  below.every(
    ([rank, undercut], bound) =>
      rank !== bound || !(undercut || above.some(([same, rose], chain) => same === chain && rose && chain <= bound)),
  )

/** The states of a component that lie on a possible cycle in which `count` tasks move. */
export const onPossibleCycles = (component: Component, count: number): Array<Vertex<State>> => {
  const edges = [...component.values()].flat()
  if (edges.every(({ step }) => step.place === undefined)) return [...component.keys()]
  let left = MAX_SUMMARIES
  return [...component.keys()].filter((start) => {
    const same = upTo(edges.find(({ to }) => to === start).step.stamps.length).map((rank) => [rank, false] as const)
    const seen = new Map([...component.keys()].map((vertex) => [vertex, new Set<string>()]))
    const pending: Array<[Vertex<State>, Summary]> = [[start, { below: same, above: same, movers: [] }]]
    for (const [vertex, summary] of pending) {
      for (const { step, to } of component.get(vertex)) {
        const next = after(summary, step)
        if (to === start && next.movers.length === count && isPossible(next)) return true
        if (left-- === 0) throw new TooLarge()
        if (seen.get(to).size < seen.get(to).add(JSON.stringify(next)).size) pending.push([to, next])
      }
    }
    return false
  })
}
