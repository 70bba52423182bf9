import { compare, type Opaque, opaque, ownerOf, type Random } from "../../base/index.ts"
import { type Cell, drawOption, identityOf } from "../../dsl/index.ts"
import {
  type Access,
  type Alloc,
  assertStepEnds,
  isAccess,
  mayWrite,
  OVERTAKEN,
  type Request,
} from "../shared/index.ts"
import type { SharedMemory } from "./memory/index.ts"
import { LOCKING, type RoundControl } from "./round-control.ts"

/** The maximum plus one, in the minor part, so that a later `timestamp` is still larger. */
const successorOf = (stamps: ReadonlyArray<Opaque>): Opaque => {
  const latest = stamps.toSorted(compare).at(-1)
  return opaque("built", latest?.rank ?? 0, (latest?.tie ?? 0) + 1)
}

/** A thread reuses only nodes that it has freed itself, and of those only the latest. */
const MAX_FREED = 16

/** Answers the requests of one process in one round, from shared memory. */
export class SharedSteps {
  /** Whether every step is taken under the round's lock. */
  readonly locks: boolean
  private readonly memory: SharedMemory
  private readonly control: RoundControl
  private readonly process: number
  private readonly random: Random
  private holdsLock = false
  private requests = 0
  /** Under the lock, what the step first found in each cell that it writes. */
  private readonly before = new Map<Cell | string, unknown>()
  private freed: Array<Opaque> = []
  /** The first access that touched a freed node. */
  unsafe: Access | undefined

  constructor(memory: SharedMemory, control: RoundControl, process: number, random: Random) {
    this.memory = memory
    this.control = control
    this.process = process
    this.random = random
    this.locks = (control.needs & LOCKING) !== 0
  }

  /** Begins a step. Gives false if the round stops first. */
  begin(): boolean {
    this.requests = 1
    if (!this.locks) return true
    this.before.clear()
    this.holdsLock = this.control.lock()
    return this.holdsLock
  }

  end(): void {
    if (!this.holdsLock) return
    this.holdsLock = false
    this.control.unlock()
  }

  /** Answers a further request of a step. Without the lock, that can only be the write of a read-modify-write. */
  answerWithin(request: Request): unknown {
    assertStepEnds(++this.requests)
    if (this.locks && mayWrite(request) && !this.before.has(identityOf(request.cell)))
      this.before.set(identityOf(request.cell), this.memory.read(request.cell))
    if (this.locks || request.kind !== "write") return this.answer(request)
    return this.memory.writeLinked(request.cell, request.value) ? undefined : OVERTAKEN
  }

  /** Leaves the nodes that it has freed to the collector. */
  dropFreed(): void {
    this.freed = []
  }

  answer(request: Request): unknown {
    this.memory.foundFreed = false
    const answer = this.perform(request)
    if (this.memory.foundFreed && isAccess(request)) this.unsafe ??= request
    return answer
  }

  private allocate(request: Alloc): unknown {
    const at = this.random.below(4) === 0 ? -1 : this.freed.findLastIndex(({ sort }) => sort?.key === request.heap.key)
    return [this.memory.allocate(request, at < 0 ? undefined : this.freed.splice(at, 1)[0]).face, false]
  }

  private perform(request: Request): unknown {
    const { memory, process, random } = this
    switch (request.kind) {
      case "read":
        return memory.read(request.cell)
      case "write":
        return memory.write(request.cell, request.value)
      case "restore":
        return memory.write(request.cell, this.before.get(identityOf(request.cell)))
      case "compareAndSwap":
      case "fetchAndAdd":
      case "enter":
      case "leave":
        return memory.modify(request, process)
      case "swap":
      case "compareAndSet":
      case "modify":
        return memory.read(request.cell)
      case "alloc":
        return this.allocate(request)
      case "free":
        if (memory.modify(request, process) === false)
          this.freed = [...this.freed.slice(1 - MAX_FREED), ownerOf(request.cell) as Opaque]
        return undefined
      case "stampAfter":
        return successorOf(request.stamps)
      case "coin":
        return random.below(2) === 1
      case "choose":
        return drawOption(request.options, random)
      default:
        return undefined
    }
  }
}
