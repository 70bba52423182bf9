import type { Cell } from "../../kernel/index.ts"
import { choiceCount, isAccess, nameOf } from "../../tasks/index.ts"
import { LimitReached, MAX_CHOICES } from "../limits.ts"
import { maskOf, spread, spreadMask, squeezeMask } from "../stamps.ts"
import type { Automaton, Shape } from "../unfolding/index.ts"
import type { Node } from "./node.ts"
import { Dictionary, type ValueTable } from "./value-table.ts"

/** What a table needs of the state that it is a part of. */
interface Slots {
  hasStopped: boolean
  hasTimers: boolean
  ofCell(cell: Cell): number
}

/** Interns the nodes of one task. In the table of a background task, id 0 stands for "not running". */
export class NodeTable extends Dictionary {
  readonly nodes: Array<Node | undefined> = []
  readonly automaton: Automaton
  private readonly ids = new Map<number, number>()
  private readonly slots: Slots
  private readonly results: ValueTable

  constructor(automaton: Automaton, slots: Slots, results: ValueTable, isBackground: boolean) {
    super()
    this.automaton = automaton
    this.slots = slots
    this.results = results
    if (isBackground) {
      this.nodes.push(undefined)
      this.masks.push(0)
    }
  }

  intern(shape: Shape, mask: number): number {
    if (shape.status === "done" && shape.task.index > 0) return 0
    const key = mask === 0 ? shape.id : (shape.id + 1) * 2 ** 31 + mask
    let id = this.ids.get(key)
    if (id === undefined) {
      id = this.nodes.length
      this.nodes.push(this.nodeOf(id, shape, mask))
      this.masks.push(mask)
      this.ids.set(key, id)
    }
    return id
  }

  protected squeeze(id: number, live: number): number {
    const { shape, mask } = this.nodes[id] as Node
    return this.intern(shape, squeezeMask(mask, live))
  }

  protected spread(id: number, onto: number): number {
    const { shape, mask } = this.nodes[id] as Node
    return this.intern(shape, spreadMask(mask, onto))
  }

  private nodeOf(id: number, shape: Shape, mask: number): Node {
    const { request, status } = shape
    const choices = status === "asking" && !shape.spins ? choiceCount(request, this.automaton.world.processCount) : 0
    this.slots.hasStopped ||= choices === 0 && status !== "done"
    this.slots.hasTimers ||= request.kind === "wait"
    if (choices > MAX_CHOICES) {
      throw new LimitReached(`a ${request.kind} step of ${nameOf(shape.task)} has over ${MAX_CHOICES} possible answers`)
    }
    return {
      id,
      shape,
      mask,
      kind: request.kind,
      cell: isAccess(request) ? this.slots.ofCell(request.cell) : -1,
      reads: isAccess(request) && request.kind !== "write",
      choices,
      floor: request.kind === "stampAfter" ? 31 - Math.clz32(spreadMask(maskOf(request.stamps), mask)) : undefined,
      result: status === "done" ? this.results.intern([spread(shape.result, mask)]) : 0,
      near: [],
      far: undefined,
    }
  }
}
