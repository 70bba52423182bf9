import * as Schema from "effect/Schema"
import { ITEMS, opaque, type Random } from "../../base/index.ts"
import { type Capacity, Item, Register } from "../../dsl/index.ts"
import { openCalls, type PickCall, type Return } from "../shared/index.ts"
import type { SharedMemory } from "./memory/index.ts"

/** The items that count against the capacity. */
const inside = Register.make("(items)", Schema.Array(Item.schema), [])

/** What the client of an object does on one thread, besides its calls. None of it is a step. */
export class Client {
  private readonly memory: SharedMemory
  private readonly capacity: Capacity | undefined
  private readonly stride: number
  private serial: number

  constructor(memory: SharedMemory, capacity: Capacity | undefined, process: number, processCount: number) {
    this.memory = memory
    this.capacity = capacity
    this.stride = processCount
    this.serial = 1 + process
  }

  /** An option and its item, unless no call is open. */
  pick(request: PickCall, random: Random): readonly [number, object?] | undefined {
    const option = random.below(request.takesItem.length)
    if (!request.takesItem[option]) return [option]
    const item = opaque("item", this.serial, 0, ITEMS.key).face
    const { capacity } = this
    if (
      capacity === undefined ||
      this.change((items) => (items.length < capacity.limit ? [...items, item] : undefined))
    ) {
      this.serial += this.stride
      return [option, item]
    }
    const others = openCalls(request, false)
    return others.length === 0 ? undefined : [random.pick(others)]
  }

  returned(call: Return): void {
    const leaving = this.capacity?.leaving(call).map(({ face }) => face) ?? []
    if (leaving.length > 0) this.change((items) => items.filter((item) => !leaving.includes(item)))
  }

  private change(next: (items: ReadonlyArray<object>) => ReadonlyArray<object> | undefined): boolean {
    for (;;) {
      const items = next(this.memory.read(inside) as ReadonlyArray<object>)
      if (items === undefined || this.memory.writeLinked(inside, items)) return items !== undefined
    }
  }
}
