import { isProgramError } from "../../errors/index.ts"
import {
  answerTo,
  type Folding,
  isAccess,
  isBlind,
  isChoice,
  PAUSE,
  type Program,
  storedBy,
  type Task,
  UNCHANGED,
  type World,
} from "../../tasks/index.ts"
import { copy, Opaque } from "../../values/index.ts"
import { MAX_POSITIONS, NEWEST_RANK } from "../limits.ts"
import type { Shape } from "./shape.ts"
import { Walker } from "./walker.ts"

const FIRST_LENGTH = 16
const FIRST_COUNT = 1024
const PROBES = 6
const SLACK = 4
/** A task that remembers less than one fact in this many steps is folding. */
const FOLDING_RATIO = 100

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

/**
 * Lets a task run on alone from `shape`, against memory as it last saw it. Gives the number of steps before it ended,
 * folded or met a register it knows nothing of, or Infinity if it outran any loop that a search could unfold.
 */
const runAlone = (world: World, program: Program, shape: Shape): number => {
  const memory = new Map<string, unknown>()
  const remember = ({ request, program }: Task, found: unknown): void => {
    if (!isAccess(request) || request.kind === "update") return
    const stored = storedBy(request, found, program.process)
    memory.set(request.cell.name, copy(stored === UNCHANGED ? found : stored))
  }
  const walker: Walker<Length> = new Walker(world, program, {
    folding: () => new Length(),
    answered: ({ task }, _, answer) => remember(task, answer),
    strict: false,
  })
  const { task, folding } = walker.reach(shape)
  const known = folding.facts
  let steps = 0
  walker.inline = ({ request }) => {
    const unknown = isAccess(request) && !isBlind(request) && !memory.has(request.cell.name)
    if (unknown || ++steps > MAX_POSITIONS || Math.max(0, folding.facts++ - known) < steps / FOLDING_RATIO - 1)
      return PAUSE
    if (request.kind === "timestamp") return new Opaque("fresh", NEWEST_RANK + steps)
    if (!isAccess(request)) return isChoice(request) ? answerTo(request, 0) : undefined
    const found = isBlind(request) ? undefined : copy(memory.get(request.cell.name))
    remember(task, found)
    return found
  }
  try {
    const answer = walker.inline(task)
    if (answer !== PAUSE) task.resume(answer)
  } catch (error) {
    // The answers here are guesses, so a fault says nothing about the program.
    if (!isProgramError(error) && !(error instanceof TypeError)) throw error
  }
  return steps > MAX_POSITIONS ? Number.POSITIVE_INFINITY : steps
}

/** Tells a native loop that spins, and so has no end of positions, from one that is merely long. */
export class SpinWatch {
  /** Positions that remember this much are not followed. */
  limit = Number.POSITIVE_INFINITY
  private nextLength = FIRST_LENGTH
  private nextCount = FIRST_COUNT
  private probesLeft = 0
  private readonly world: World
  private readonly program: Program

  constructor(world: World, program: Program) {
    this.world = world
    this.program = program
  }

  /** Probes a few new shapes each time the automaton doubles in depth or in size. */
  consider(shape: Shape): void {
    if (shape.status !== "asking" || this.limit < Number.POSITIVE_INFINITY) return
    if (shape.remembered >= this.nextLength || shape.id >= this.nextCount) {
      this.nextLength = Math.max(this.nextLength, 2 * shape.remembered)
      this.nextCount = Math.max(this.nextCount, 2 * shape.id)
      this.probesLeft = PROBES
    }
    if (this.probesLeft === 0) return
    this.probesLeft--
    const steps = runAlone(this.world, this.program, shape)
    if (steps === Number.POSITIVE_INFINITY) this.limit = shape.remembered + SLACK
    else if (steps > FIRST_COUNT * FIRST_LENGTH) this.probesLeft = 0
  }
}
