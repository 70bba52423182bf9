import { copy, type Opaque, Owner } from "../../base/index.ts"
import { FREED, fieldOf, isField } from "../../dsl/index.ts"
import {
  type Access,
  type Alloc,
  answerTo,
  assertDrawn,
  isAccess,
  isBlind,
  isChoice,
  storedBy,
  type Task,
  type TaskGroup,
  UNCHANGED,
  unsafeStep,
} from "../shared/index.ts"
import { References } from "./references.ts"
import { Registers } from "./registers.ts"
import { LATEST, StampOrder } from "./stamp-order.ts"

/** All that the tasks of one execution share, and what each request does to it. */
export class Answers {
  readonly memory: Registers
  readonly stamps = new StampOrder()
  readonly references = new References()
  /** Counts changes to what a property can see. */
  version = 0
  /** What the first step that touched a freed node did. */
  unsafe: string | undefined
  /** What the request that was last answered has stored. */
  stored: unknown
  /** What the latest `atomically` first found in each slot. */
  private readonly before = new Map<object, unknown>()

  constructor(processCount: number) {
    this.memory = new Registers(processCount)
  }

  /** Carries out the request of a task of `group`. */
  to(task: Task, group: TaskGroup, choice: number): unknown {
    const { request } = task
    this.stored = UNCHANGED
    if (request.kind === "atomically" && task.depth === 0) this.before.clear()
    if (isAccess(request)) return this.access(task, request)
    if (isChoice(request)) return answerTo(request, choice)
    if (request.kind === "alloc") return this.allocate(request, choice)
    if (request.kind === "timestamp") return this.stamps.draw([], LATEST)
    if (request.kind === "stampAfter") return this.stamps.draw(assertDrawn(request.stamps), choice)
    return request.kind === "quorum" ? group.poll(request) : undefined
  }

  private access(task: Task, request: Access): unknown {
    if (isField(request.cell)) this.touch(request.cell[Owner], request, task)
    const slot = this.memory.at(request.cell)
    const answer = isBlind(request) ? undefined : copy(slot.value)
    if (task.block !== undefined && !this.before.has(slot)) this.before.set(slot, slot.value)
    this.stored = storedBy(
      request,
      request.kind === "restore" ? this.before.get(slot) : slot.value,
      task.program.process,
    )
    if (this.stored !== UNCHANGED) {
      slot.value = this.stored
      this.version++
    }
    return answer
  }

  private touch(node: Opaque, { kind, cell }: Access, task: Task): void {
    if (this.memory.isFreed(node)) {
      this.unsafe ??= unsafeStep(task.program, kind, cell)
      this.version++
    } else if (kind === "free") this.references.free(node)
  }

  private allocate({ heap, fields }: Alloc, choice: number): unknown {
    const node = this.references.make(heap, choice)
    for (const [field, value] of Object.entries(fields)) this.memory.at(fieldOf(node, field)).value = value
    if (choice > 0) this.memory.at(fieldOf(node, FREED)).value = false
    this.version++
    return [node.face, false]
  }
}
