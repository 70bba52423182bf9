// Tests, on one automaton, the two assumptions that folding rests on. They are that a task depends only on its answers,
// and that each fold is right.

import { range } from "../../../base/index.ts"
import { isAccess, skewed, type Work } from "../../shared/index.ts"
import type { Automaton, Edge, Shape } from "../unfolding/index.ts"
import { arrivalOf, closingEdges, cycleThrough, type Hop, hopsAlong, pathsOf, shapesBefore } from "./paths.ts"
import { type Visits, Walks } from "./walks.ts"

/** Beyond what it must do, each part of an audit takes about this many steps, shared among the automata. */
const SPARE_STEPS = 8000
/** If all the paths come to no more steps than this, shared likewise, every one is taken. */
const ALL_PATHS_STEPS = 120_000
const REPLAYS = 24
const MAX_CONTINUATIONS = 64
const UNIFORM_ANSWERS = 12
const MAX_PATH = 500
const LAPS = 300
const MAX_LAPS = 10_000
/** A long cycle gets fewer laps, down to two, so that the audit's time grows no faster than the automaton. */
const STEPS_ROUND_A_CYCLE = 60_000
/** Until the cycles have taken this many steps, shared among the automata, every one gets all its laps. */
const ALL_CYCLES_STEPS = 120_000
/** Past this many more for each edge, only the first cycle of each kind is gone round. */
const STEPS_PER_EDGE = 40
const STAY_STEPS = 3000
const MAX_STAYS = 12
const BRIEF_KINDS = 2
const FEW_LAPS = range(12).map((i) => i + 2)

const firstHopTo = ({ via, branch }: Shape): Hop => ({ edge: via, branch })

/** Cycles of one kind go round the same loop of the source, by the same steps. */
const kindOf = (cycle: ReadonlyArray<Edge>): string =>
  cycle[0].shape.place.loops +
  cycle
    .map(({ shape: { request } }) => (isAccess(request) ? `${request.kind} ${request.cell.family}` : request.kind))
    .join()

export class AutomatonAudit {
  readonly walks: Walks
  private readonly automaton: Automaton
  private readonly share: number
  private readonly closing: ReadonlyArray<Edge>

  private readonly isBrief: boolean

  /** `share` is this automaton's part of the spare effort. A brief audit does nothing for each edge beyond that. */
  constructor(automaton: Automaton, share: number, isBrief: boolean) {
    this.isBrief = isBrief
    this.automaton = automaton
    this.share = share
    this.walks = new Walks(automaton)
    this.closing = closingEdges(automaton)
  }

  *run(): Work<void> {
    yield* this.replays()
    const merges = this.automaton.edges.flatMap(hopsAlong).filter((hop) => {
      const { shape } = arrivalOf(hop)
      return shape.via !== hop.edge && shape.edges.size > 0
    })
    if (merges.length === 0) return
    if (this.hasFewPaths()) yield* this.allPaths()
    else {
      yield* this.continuations(merges)
      yield* this.somePaths()
    }
    yield* this.cycles()
  }

  private limit(): number {
    return this.walks.steps + SPARE_STEPS * this.share
  }

  /** Catches code that does not repeat itself. Walks share their visit counts, so between them they cover much. */
  private *replays(): Work<void> {
    const { automaton, walks } = this
    const roots = [automaton.start.shape, ...automaton.shapes.filter(({ branch }) => branch >= 0)]
    const visits = range(3).map((): Visits => new Map())
    let limit = this.limit()
    for (let i = 0; i < 3 * roots.length || (i < REPLAYS * roots.length && walks.steps < limit); i++) {
      const root = roots[Math.floor(i / 3) % roots.length]
      skewed(i % 3, () => walks.wander(walks.after(firstHopTo(root)), visits[i % 3]))
      yield
    }
    // A time-out may be looked at on any one edge, so code that reads the clock at all is tried on every one.
    limit = automaton.readsClock ? Number.POSITIVE_INFINITY : this.limit()
    for (const edge of automaton.edges) {
      if (walks.steps > limit) return
      for (const replay of [1, 2])
        if (!visits[replay].has(edge))
          skewed(replay, () => walks.wander(walks.after({ edge, branch: -1 }), visits[replay]))
      yield
    }
  }

  private hasFewPaths(): boolean {
    let steps = 0
    for (const path of pathsOf(this.automaton, this.closing)) {
      steps += path.length
      if (steps > ALL_PATHS_STEPS * this.share) return false
    }
    return true
  }

  /** Where a path closes a cycle it wanders on, since something may leak from one lap into the next. */
  private *allPaths(): Work<void> {
    const { walks } = this
    const closing = new Map(this.closing.map((edge): [Edge, Visits] => [edge, new Map()]))
    const limit = this.limit()
    for (const path of pathsOf(this.automaton, this.closing)) {
      const walker = walks.after(path[0])
      let at = 1
      walks.walk(walker, () => path[at++])
      const visits = closing.get(path[path.length - 1].edge)
      if (visits !== undefined && (visits.size === 0 || walks.steps < limit))
        walks.wander(walker, visits, walks.steps > limit)
      yield
    }
  }

  /** Wherever a second history reached a shape, goes on from that history, to as many of the edges ahead as it can. */
  private *continuations(merges: ReadonlyArray<Hop>): Work<void> {
    const { walks } = this
    const limit = this.limit()
    const pending = merges.map((hop) => ({ hop, visits: new Map() as Visits, stale: 0 }))
    for (let round = 0; round < MAX_CONTINUATIONS && (round === 0 || walks.steps <= limit); round++) {
      for (const merge of pending) {
        const covered = this.isBrief || round > 0 || walks.wandered.has(arrivalOf(merge.hop))
        if (merge.stale > 2 || (covered && walks.steps > limit)) continue
        const before = merge.visits.size
        walks.wander(walks.after(merge.hop), merge.visits)
        merge.stale = merge.visits.size > before ? 0 : merge.stale + 1
        if (walks.steps > limit) merge.visits.clear()
        yield
      }
    }
  }

  /** What is gathered in a captured variable often shows only if every answer is the same. Other paths are random. */
  private *somePaths(): Work<void> {
    const { automaton, walks } = this
    const limit = this.limit()
    const counts = new Map<string, number>()
    for (const { key } of automaton.edges) counts.set(key, (counts.get(key) ?? 0) + 1)
    const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, UNIFORM_ANSWERS)
    for (let i = 0; i < commonest.length || walks.steps < limit; i++) {
      const wanted = i < 3 * commonest.length ? commonest[i % commonest.length][0] : undefined
      let left = MAX_PATH
      walks.walk(walks.after(firstHopTo(automaton.start.shape)), (shape) => {
        const edge = wanted === undefined ? undefined : shape.edges.get(wanted)
        if (left-- <= 0) return undefined
        if (edge !== undefined) return { edge, branch: -1 }
        return walks.best(shape, ({ edge, branch }) => (edge.key === wanted && branch < 0 ? 0 : 1))
      })
      yield
    }
  }

  /** Stays in a loop for long, on random edges, since a count may rise only on a side branch or on a change. */
  private *stay(closing: Edge): Work<void> {
    const { walks } = this
    const inside = shapesBefore(this.automaton, closing.shape)
    const walker = walks.after({ edge: closing, branch: -1 })
    let left = this.isBrief ? LAPS : STAY_STEPS
    walks.walk(walker, (shape) => {
      const hop = walks.best(shape, ({ edge, branch }) => (branch < 0 && inside.has(edge.shape) ? 0 : 1))
      return left-- > 0 ? hop : undefined
    })
    walks.wander(walker, new Map())
    yield
  }

  /** Goes round each cycle many times, and leaves it after few laps and after many. */
  private *cycles(): Work<void> {
    const { closing, walks } = this
    const limit = walks.steps + ALL_CYCLES_STEPS * this.share
    const kinds = new Set<string>()
    for (const edge of closing) {
      // A brief audit tells kinds apart without the cycle, and most of its cycles are never gone round.
      const known = this.isBrief ? undefined : cycleThrough(edge)
      const kind = known === undefined ? `${edge.shape.place.loops}` : kindOf(known)
      const isFirst = !kinds.has(kind) && !(this.isBrief && kinds.size >= BRIEF_KINDS && walks.steps > limit)
      kinds.add(kind)
      if (isFirst && kinds.size <= (this.isBrief ? 1 : MAX_STAYS)) yield* this.stay(edge)
      if (!isFirst && walks.steps > limit + (this.isBrief ? 0 : STEPS_PER_EDGE * this.automaton.edges.length)) continue
      const cycle = known ?? cycleThrough(edge)
      const affordable = Math.floor((3 * SPARE_STEPS * this.share) / closing.length / cycle.length)
      const most = Math.max(2, Math.min(MAX_LAPS, Math.floor(STEPS_ROUND_A_CYCLE / cycle.length)))
      const many = Math.min(most, isFirst || walks.steps < limit ? Math.max(LAPS, affordable) : 3)
      const few = isFirst ? FEW_LAPS.filter((laps) => laps * laps < 2 * most) : []
      for (const laps of [many, ...few]) {
        const walker = walks.after(firstHopTo(edge.from as Shape))
        let at = 0
        walks.walk(walker, () =>
          at < laps * cycle.length ? { edge: cycle[at++ % cycle.length], branch: -1 } : undefined,
        )
        walks.wander(walker, new Map(cycle.map((edge) => [edge, laps])), !isFirst && walks.steps > limit)
        yield
      }
    }
  }
}
