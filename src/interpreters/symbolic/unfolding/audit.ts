import { withLoadedDice } from "../../shared/dice.ts"
import { Random } from "../../shared/random.ts"
import { isAccess } from "../../shared/request.ts"
import type { Budget, Work } from "../../shared/work.ts"
import type { Automaton } from "./automaton.ts"
import { closingEdges, cycleThrough } from "./cycles.ts"
import type { Edge, Shape } from "./shape.ts"
import { Walker } from "./walker.ts"

/** Beyond what it must do, each part of an audit takes about this many steps, shared among the automata. */
const SPARE_STEPS = 10_000
const REPLAYS = 24
const MAX_CONTINUATIONS = 64
/** A walk ends once it has gone this far without meeting an edge that is new to it. */
const PATIENCE = 24
const LAPS = 300
const MAX_LAPS = 2000
const SHORT_LAPS = 12

const mergesOf = ({ edges }: Automaton): Array<{ edge: Edge; branch: number }> =>
  edges.flatMap((edge) =>
    [edge, ...edge.spawned].flatMap(({ shape }, i) =>
      shape.via !== edge && shape.edges.size > 0 ? { edge, branch: i - 1 } : [],
    ),
  )

/** Cycles that come from one loop of the source mostly have the same text. */
const textOf = (cycle: ReadonlyArray<Edge>): string =>
  cycle
    .map(({ shape: { request } }) => (isAccess(request) ? `${request.kind} ${request.cell.family}` : request.kind))
    .join()

/** Runs the real code, with nothing folded, along paths of an automaton. Any disagreement is a ProgramError. */
class Audit {
  steps = 0
  private readonly automaton: Automaton
  private readonly random = new Random(0)
  private readonly walked = new Set<Edge>()

  private readonly spare: number

  constructor(automaton: Automaton, spare: number) {
    this.automaton = automaton
    this.spare = spare
  }

  /** Catches code that does not repeat itself. Walks share their visit counts, so between them they cover much. */
  *replays(): Work<void> {
    const roots = [this.automaton.start.shape, ...this.automaton.shapes.filter(({ branch }) => branch >= 0)]
    const visits = [new Map<Edge, number>(), new Map<Edge, number>(), new Map<Edge, number>()]
    const limit = this.steps + this.spare
    for (let i = 0; i < 3 * roots.length || (i < REPLAYS * roots.length && this.steps < limit); i++) {
      const { via, branch } = roots[Math.floor(i / 3) % roots.length]
      withLoadedDice(i % 3, () => this.wander(this.after(via, branch), visits[i % 3]))
      yield
    }
    for (const [i, edge] of this.automaton.edges.entries()) {
      if (this.steps > limit + this.spare) break
      for (const dice of [1, 2]) if (!visits[dice].has(edge)) withLoadedDice(dice, () => this.after(edge, -1))
      if (i % 16 === 0) yield
    }
  }

  /** Wherever a second history reached a shape, goes on from that history, to as many of the edges ahead as it can. */
  *merges(): Work<void> {
    const merges = mergesOf(this.automaton)
    const limit = this.steps + this.spare
    const pending = merges.map((merge) => ({ ...merge, visits: new Map<Edge, number>(), stale: 0 }))
    for (let round = 0; round < MAX_CONTINUATIONS; round++) {
      for (const merge of pending) {
        const covered = round > 0 || (merge.branch < 0 && this.walked.has(merge.edge))
        if (merge.stale > 2 || (covered && this.steps > limit)) continue
        const before = merge.visits.size
        this.wander(this.after(merge.edge, merge.branch), merge.visits)
        merge.stale = merge.visits.size > before ? 0 : merge.stale + 1
        if (this.steps > limit) merge.visits.clear()
        yield
      }
    }
  }

  /** Goes round each cycle many times, and leaves it after few laps and after many. */
  *cycles(): Work<void> {
    const closing = closingEdges(this.automaton)
    const limit = this.steps + this.spare
    const texts = new Set<string>()
    for (const edge of closing) {
      const cycle = cycleThrough(edge)
      const isFirst = !texts.has(textOf(cycle))
      texts.add(textOf(cycle))
      const affordable = Math.floor(this.spare / closing.length / cycle.length)
      const many = isFirst || this.steps < limit ? Math.min(MAX_LAPS, Math.max(LAPS, affordable)) : 3
      const few = isFirst ? Array.from({ length: SHORT_LAPS }, (_, i) => i + 2) : []
      for (const laps of [many, ...few]) {
        const walker = this.after((edge.from as Shape).via, (edge.from as Shape).branch)
        let at = 0
        walker.follow(() => (at < laps * cycle.length ? cycle[at++ % cycle.length] : undefined))
        this.steps += at
        this.wander(walker, new Map(cycle.map((edge) => [edge, laps])))
        yield
      }
    }
  }

  private after(edge: Edge, branch: number): Walker<undefined> {
    const { world, program } = this.automaton
    const walker = new Walker(world, program, { folding: () => undefined, strict: true })
    if (edge.from !== undefined) walker.reach(edge.from)
    walker.take(edge, branch)
    this.steps += walker.task.steps + 1
    return walker
  }

  /** Always takes one of the least visited edges. */
  private wander(walker: Walker<undefined>, visits: Map<Edge, number>): void {
    let patience = PATIENCE
    let news = 10 * PATIENCE
    walker.follow((shape) => {
      let best: Edge | undefined
      let least = Number.POSITIVE_INFINITY
      for (const edge of shape.edges.values()) {
        const score = (visits.get(edge) ?? 0) + (this.walked.has(edge) ? 0.5 : 0) + this.random.next() / 2
        if (score < least) [best, least] = [edge, score]
      }
      if (best === undefined || patience-- === 0) return undefined
      if (!this.walked.has(best) || (!visits.has(best) && news-- > 0)) patience = PATIENCE
      visits.set(best, (visits.get(best) ?? 0) + 1)
      this.walked.add(best)
      this.steps++
      return best
    })
  }
}

/** Checks the assumptions that folding rests on. It is cut short if the budget runs out, and then proves nothing. */
export function* audit(automaton: Automaton, automata: number, budget: Budget): Work<void> {
  const auditor = new Audit(automaton, SPARE_STEPS / automata)
  for (const part of [auditor.replays(), auditor.merges(), auditor.cycles()]) {
    for (const _ of part) {
      budget.progress = { phase: "auditing", counts: { process: automaton.program.process, steps: auditor.steps } }
      yield
      if (budget.exhausted !== undefined) return
    }
  }
}
