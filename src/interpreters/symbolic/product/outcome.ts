// What each kind of step answers, and what it changes in a state besides its task's own slot.

import { ITEMS } from "../../../base/index.ts"
import {
  type Access,
  type Answerer,
  answerTo,
  answerWith,
  assertDrawn,
  pollReplies,
  type Reply,
  stampsBefore,
  storedBy,
  UNCHANGED,
} from "../../shared/index.ts"
import { named, renamed } from "../names.ts"
import type { HeapSlots } from "./heaps.ts"
import type { Input } from "./input.ts"
import { type LocalState, SPENT_ID } from "./local-state.ts"
import type { Slots, TaskSlot } from "./slots.ts"

export interface Outcome {
  readonly answer?: unknown
  /** The id that it leaves in its cell, if it writes that. */
  readonly store?: number
  /** Slots and ids, in pairs: the tickets that the step spends, or the fields that it sets. */
  readonly assignments?: ReadonlyArray<number>
}

interface Given {
  readonly slots: Slots
  readonly task: TaskSlot
  readonly local: LocalState
  readonly input: Input
  readonly found: unknown
}

const OUTCOMES: Answerer<Given, Outcome> = {
  fromMemory: (request, { slots, task, local, found }) => {
    const stored = storedBy(renamed<Access>(request, local.names), found, task.process)
    return {
      answer: local.stepKind.showsCell ? found : undefined,
      store: stored === UNCHANGED ? undefined : slots.store(local.cell, stored),
    }
  },
  fromAdversary: (request, { input: { choice = 0 } }) => ({ answer: answerTo(request, choice) }),
  newStamp: (request, { input: { name = 0 } }) => {
    assertDrawn(stampsBefore(request) ?? [])
    return { answer: named(name) }
  },
  // A node that is reused may be seen by others, so its fields are written by further requests of the same step.
  newNode: ({ fields }, { slots, local: { heap, names }, input: { name = 0, isReused = false } }) => {
    const first = slots.heaps.firstOf(name)
    const filled = (value: unknown, i: number) => [first + i, slots.store(first + i, value)]
    return {
      answer: [slots.heaps.nodeNamed(name, heap as HeapSlots).face, isReused],
      assignments: isReused ? [slots.heaps.freedSlot(name), 0] : Object.values(renamed(fields, names)).flatMap(filled),
    }
  },
  fromReplies: ({ count, tasks }, { slots, task, input: { replies = [] } }) => {
    const places = tasks.map((index) => slots.ofTask(task.process, index).reply)
    const answer = pollReplies(
      count,
      places.map((slot, i) => slots.valuesAt(slot).values[replies[i]] as Reply),
    )
    return { answer, assignments: answer && places.flatMap((slot) => [slot, SPENT_ID]) }
  },
  nextCall: ({ takesItem }, { input: { choice = 0, name = 0 } }) => ({
    answer: [choice, takesItem[choice] ? named(name, ITEMS).face : undefined],
  }),
  none: () => ({}),
}

export const outcomeOf = (given: Given): Outcome => answerWith(OUTCOMES, given.local.shape.request, given)
