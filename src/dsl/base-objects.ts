import type * as Effect from "effect/Effect"
import { until } from "./control.ts"
import { nonEmptyName, wholeNumber } from "./errors.ts"
import { located } from "./located.ts"
import { Memory } from "./memory.ts"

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

/** Has `object` run `request` on this process's behalf, without waiting for it. */
export const send = <A, R>(
  object: BaseObject,
  request: Effect.Effect<A, never, R>,
): Effect.Effect<Ticket<A>, never, R | Memory> => located(Memory.use((memory) => memory.spawn(request, object)))

/** Waits until at least `count` of the requests are answered, and gives those answers in the order of `tickets`. */
export const quorum = <A>(
  count: number,
  tickets: ReadonlyArray<Ticket<A>>,
): Effect.Effect<ReadonlyArray<A>, never, Memory> =>
  until(located(Memory.use((memory) => memory.poll(count, tickets))), (answers) => answers !== undefined)
