import { nonEmptyName, wholeNumber } from "../base/index.ts"

/** One of a group of objects, some of which may stop answering for good. */
export interface BaseObject {
  readonly name: string
  readonly index: number
  readonly group: BaseObjectGroup
}

export interface BaseObjectGroup {
  readonly name: string
  readonly count: number
  /** The most objects of the group that may fall silent. */
  readonly silent: number
  /** Whether an object serves one process's requests in the order they were sent. */
  readonly ordered: boolean
}

/** The claim on a request's answer. One `quorum` spends it. */
export interface Ticket<out A> {
  readonly task: number
  readonly "~answer"?: A
}

const MAX_OBJECTS = 16

export const BaseObject = {
  group: (
    name: string,
    options: { readonly count: number; readonly silent: number; readonly ordered?: boolean },
  ): ReadonlyArray<BaseObject> => {
    const count = wholeNumber(
      `the count of ${nonEmptyName("a group of base objects", name)}`,
      options.count,
      1,
      MAX_OBJECTS,
    )
    const silent = wholeNumber(`the silent objects of ${name}`, options.silent, 0, count)
    const group = { name, count, silent, ordered: options.ordered ?? true }
    return Array.from({ length: count }, (_, index) => ({ name: `${name}[${index}]`, index, group }))
  },
} as const
