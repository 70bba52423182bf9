import { Opaque, type Random } from "../../base/index.ts"

/*
 * Where a stamp from `stampAfter` falls is the choice of its move: after all others, as early as it may, or beside the
 * stamp of an earlier draw. That draw is counted from the first or back from the latest, so that the moves of a cycle
 * can name both a stamp that stays for ever and one that each lap replaces.
 */

export const LATEST = 0
export const EARLIEST = 1

export interface Anchor {
  readonly draw: number
  readonly countsBack: boolean
  /** Whether the new stamp equals that one, or comes just after it. */
  readonly ties: boolean
}

export const choiceOf = ({ draw, countsBack, ties }: Anchor): number => 2 + 4 * draw + 2 * +countsBack + +ties

const anchorOf = (choice: number): Anchor => ({
  draw: (choice - 2) >> 2,
  countsBack: ((choice - 2) & 2) !== 0,
  ties: (choice & 1) === 1,
})

/** The stamps of one execution, in their order. */
export class StampOrder {
  private readonly draws: Array<Opaque> = []
  private readonly sorted: Array<Opaque> = []

  get choiceCount(): number {
    return 2 + 4 * this.draws.length
  }

  /** A choice for a sampled run. Most stamps that still matter are among the `recent` last ones. */
  pick(random: Random, recent: number): number {
    const draw = random.below(Math.min(recent, this.draws.length) + 2) - 2
    return draw < 0 ? draw + 2 : choiceOf({ draw, countsBack: true, ties: random.below(2) === 1 })
  }

  /** A choice that would put the stamp too early puts it as early as it may be. */
  draw(after: ReadonlyArray<Opaque>, choice: number): Opaque {
    const { draws, sorted } = this
    const floor = Math.max(0, ...after.map(({ rank }) => rank))
    const { draw, countsBack, ties } = anchorOf(choice)
    const anchor = choice > EARLIEST ? draws[countsBack ? draws.length - 1 - draw : draw] : undefined
    const limit = choice === LATEST ? Number.POSITIVE_INFINITY : Math.max(floor, anchor?.rank ?? 0)
    const stamp =
      ties && anchor && anchor.rank > floor
        ? anchor
        : this.insert(sorted.findLastIndex(({ rank }) => rank <= limit) + 1)
    draws.push(stamp)
    return stamp
  }

  private insert(at: number): Opaque {
    const { sorted } = this
    const [below, above] = [sorted[at - 1]?.rank ?? 0, sorted[at]?.rank]
    const stamp = new Opaque("fresh", above === undefined ? Math.floor(below) + 1 : (below + above) / 2)
    sorted.splice(at, 0, stamp)
    // Halving has run out of digits.
    if (stamp.rank === below || stamp.rank === above) for (const [i, each] of sorted.entries()) each.rank = i + 1
    return stamp
  }
}
