import { copy } from "./copy.ts"
import { keyOf } from "./key.ts"

/** Numbers values from 0, so that two get one number only if no program can tell them apart. */
export class Interner<A> {
  readonly values: Array<A> = []
  private readonly ids = new Map<string, number>()

  idOf(value: A): number {
    const key = keyOf(value)
    let id = this.ids.get(key)
    if (id === undefined) {
      id = this.values.push(copy(value)) - 1
      this.ids.set(key, id)
    }
    return id
  }
}
