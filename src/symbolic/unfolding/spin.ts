import type { Work } from "../../check/index.ts"
import { Execution, type Move } from "../../deterministic/index.ts"
import type { Instance } from "../../dsl/index.ts"
import { isProgramError } from "../../errors/index.ts"
import type { Folding, TaskName } from "../../tasks/index.ts"
import { MAX_POSITIONS } from "../limits.ts"
import type { Shape } from "./shape.ts"

const FIRST_LENGTH = 16
const FIRST_COUNT = 1024
const PROBES = 6
const SLACK = 4
/** A task that remembers less than one fact in this many steps is folding. */
const FOLDING_RATIO = 100
const STEPS_BETWEEN_YIELDS = 1024

/** Counts the facts that a position holds, and nothing else. */
class Length implements Folding {
  facts = 0
  enter(): number {
    return this.facts
  }
  fold(entry: unknown): void {
    this.facts = (entry as number) + 1
  }
  note(): void {
    this.facts++
  }
}

/** How to bring a task to a shape in a real execution. */
export interface Route {
  readonly moves: ReadonlyArray<Move>
  readonly task: TaskName
}

/**
 * Lets a task run on alone. That is a real execution, so user code gets no answer that it could not get. Gives the
 * number of steps before it ended or folded, or Infinity if it outran any loop that a search could unfold.
 */
function* runAlone(instance: Instance, { moves, task: { process, index } }: Route): Work<number> {
  let steps = 0
  try {
    const execution = new Execution(instance, { folding: () => new Length() })
    for (const move of moves) execution.apply(move)
    const task = execution.ready.find(({ program }) => program.process === process && program.index === index)
    if (task === undefined) return 0
    const length = task.folding as Length
    const known = length.facts
    while (task.status === "asking" && Math.max(0, length.facts++ - known) >= steps / FOLDING_RATIO - 1) {
      if (++steps > MAX_POSITIONS) return Number.POSITIVE_INFINITY
      execution.step(task, 0)
      if (steps % STEPS_BETWEEN_YIELDS === 0) yield
    }
  } catch (error) {
    // The search will come to this fault by a shorter way.
    if (!isProgramError(error)) throw error
  }
  return steps
}

/** Tells a native loop that spins, and so has no end of positions, from one that is merely long. */
export class SpinWatch {
  /** Positions that remember this much are not followed. */
  limit = Number.POSITIVE_INFINITY
  private nextLength = FIRST_LENGTH
  private nextCount = FIRST_COUNT
  private suspectsLeft = 0
  private isDue = false

  /** Whether a new shape is worth a probe. A few are, each time the automaton doubles in depth or in size. */
  suspects(shape: Shape): boolean {
    if (shape.status !== "asking" || this.limit < Number.POSITIVE_INFINITY) return false
    if (shape.remembered >= this.nextLength || shape.id >= this.nextCount) {
      this.nextLength = Math.max(this.nextLength, 2 * shape.remembered)
      this.nextCount = Math.max(this.nextCount, 2 * shape.id)
      this.suspectsLeft = PROBES
      this.isDue = true
    }
    return this.isDue && this.suspectsLeft-- > 0
  }

  *probe(instance: Instance, shape: Shape, route: Route): Work<void> {
    if (!this.isDue) return
    const steps = yield* runAlone(instance, route)
    if (steps === Number.POSITIVE_INFINITY) this.limit = shape.remembered + SLACK
    if (steps > FIRST_COUNT * FIRST_LENGTH) this.isDue = false
  }
}
