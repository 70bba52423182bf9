// The objects that something unseen may hold: an Effect, a closure, or the callers of the running function. They are
// numbered in the order of their coming, which the position so far determines. So a later position can name one by its
// number, and needs to say of it only how it has changed.

import { host } from "../../../base/index.ts"
import { isAtom, isObject, partsSince, visibilityOf } from "./anatomy.ts"
import { constantId } from "./constants.ts"

/** What was held at a moment that later positions can be folded back to. */
export interface Base {
  /** The parts that each of the holdings had. There are as many as there were holdings. */
  readonly snapshots: ReadonlyArray<ReadonlyArray<unknown>>
  /** One of them that may change unseen. */
  readonly hidden: object | undefined
}

export class Holdings {
  readonly objects: Array<object>
  private readonly numbers: Map<object, number>
  private latest: Base["snapshots"] = []

  constructor(objects: ReadonlyArray<object> = []) {
    this.objects = [...objects]
    this.numbers = new Map(objects.map((object, i) => [object, i]))
  }

  numberOf(object: object): number | undefined {
    return this.numbers.get(object)
  }

  add(value: unknown): void {
    if (!isObject(value) || this.numbers.has(value) || constantId(value) !== undefined) return
    if (!host.isProxy(value) && isAtom(value)) return
    this.numbers.set(value, this.objects.length)
    this.objects.push(value)
  }

  /** Forgets all that came after a base. */
  backTo({ snapshots }: Base): void {
    while (this.objects.length > snapshots.length) this.numbers.delete(this.objects.pop() as object)
  }

  /** Adds all that can be reached from the holdings, since whoever holds one may hold its parts too. */
  now(): Base {
    const snapshots: Array<ReadonlyArray<unknown>> = []
    let hidden: object | undefined
    for (const object of this.objects) {
      const isHidden = visibilityOf(object) === "hidden"
      if (isHidden) hidden ??= object
      const parts = isHidden ? [] : partsSince(object, this.latest[snapshots.length])
      snapshots.push(parts)
      for (const part of parts) this.add(part)
    }
    this.latest = snapshots
    return { snapshots, hidden }
  }
}
