// Runs of the real code, with nothing folded, along an automaton's edges. Any disagreement is a ProgramError.

import { Random } from "../../../base/index.ts"
import { type Arrival, type Automaton, type Edge, type Shape, Walker } from "../unfolding/index.ts"
import { arrivalOf, type Hop, hopsAlong } from "./paths.ts"

/** A wandering walk ends once it has gone this far without meeting an edge that is new to it. */
const PATIENCE = 24
const MAX_NEWS = 240
/** Of a shape with more edges than this, each visit looks at only so many, and the next visit at the next ones. */
const MAX_CANDIDATES = 16

export type Visits = Map<Arrival, number>

export class Walks {
  steps = 0
  /** What any wandering walk has taken. */
  readonly wandered = new Set<Arrival>()
  private readonly automaton: Automaton
  private readonly random = new Random(0)
  private readonly cursors = new Map<Shape, Iterator<Edge, undefined>>()

  constructor(automaton: Automaton) {
    this.automaton = automaton
  }

  /** Starts a run, by the first history that led to `hop`, and takes it. */
  after({ edge, branch }: Hop): Walker<undefined> {
    const { world, program } = this.automaton
    const walker = new Walker(world, program, { folding: () => undefined, strict: true })
    if (edge.from !== undefined) walker.reach(edge.from)
    walker.take(edge, branch)
    this.steps += walker.task.steps + 1
    return walker
  }

  /** Takes the hops that `next` gives, until it gives none. */
  walk(walker: Walker<undefined>, next: (at: Shape) => Hop | undefined): void {
    for (;;) {
      let hop: Hop | undefined
      walker.follow((shape) => {
        hop = next(shape)
        this.steps++
        return hop !== undefined && hop.branch < 0 ? hop.edge : undefined
      })
      if (hop === undefined || hop.branch < 0) return
      walker.take(hop.edge, hop.branch)
    }
  }

  /** Always takes one of the least visited ways on. A walk that is `brief` goes on only for edges that none has taken. */
  wander(walker: Walker<undefined>, visits: Visits, brief = false): void {
    let patience = PATIENCE
    let news = brief ? 0 : MAX_NEWS
    const scoreOf = (arrival: Arrival) => (visits.get(arrival) ?? 0) + (this.wandered.has(arrival) ? 0.5 : 0)
    this.walk(walker, (shape) => {
      const hop = patience-- > 0 ? this.best(shape, (hop) => scoreOf(arrivalOf(hop))) : undefined
      if (hop === undefined) return undefined
      const arrival = arrivalOf(hop)
      if (!this.wandered.has(arrival) || (!visits.has(arrival) && news-- > 0)) patience = PATIENCE
      visits.set(arrival, (visits.get(arrival) ?? 0) + 1)
      this.wandered.add(arrival)
      return hop
    })
  }

  /** The way on with the lowest score. Scores less than a half apart are a matter of chance. */
  best(shape: Shape, scoreOf: (hop: Hop) => number): Hop | undefined {
    let best: Hop | undefined
    let least = Number.POSITIVE_INFINITY
    for (const edge of this.candidatesAt(shape)) {
      for (const hop of hopsAlong(edge)) {
        const score = scoreOf(hop) + this.random.next() / 2
        if (score >= least) continue
        best = hop
        least = score
      }
    }
    return best
  }

  private candidatesAt(shape: Shape): Iterable<Edge> {
    if (shape.edges.size <= MAX_CANDIDATES) return shape.edges.values()
    const candidates: Array<Edge> = []
    while (candidates.length < MAX_CANDIDATES) {
      const edge = this.cursors.get(shape)?.next().value
      if (edge === undefined) this.cursors.set(shape, shape.edges.values())
      else candidates.push(edge)
    }
    return candidates
  }
}
