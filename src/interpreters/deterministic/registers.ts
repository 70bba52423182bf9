import { type Opaque, Owner } from "../../base/index.ts"
import { type Cell, FREED, fieldOf, identityOf, isField } from "../../dsl/index.ts"
import { initialOf } from "../shared/index.ts"

interface Slot {
  readonly cell: Cell
  value: unknown
}

/** The registers of one execution. */
export class Registers {
  readonly slots = new Map<string | Cell, Slot>()
  /** Those that have been touched. */
  readonly initialNodes = new Set<Opaque>()
  private readonly processCount: number
  private latest: Slot | undefined

  constructor(processCount: number) {
    this.processCount = processCount
  }

  at(cell: Cell): Slot {
    if (this.latest?.cell === cell) return this.latest
    const key = identityOf(cell)
    let slot = this.slots.get(key)
    if (slot === undefined) {
      slot = { cell, value: initialOf(cell, this.processCount) }
      this.slots.set(key, slot)
      if (isField(cell) && cell[Owner].kind === "initial") this.initialNodes.add(cell[Owner])
    }
    this.latest = slot
    return slot
  }

  isFreed(node: Opaque): boolean {
    return this.slots.get(fieldOf(node, FREED))?.value === true
  }
}
