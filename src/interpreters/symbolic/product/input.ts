// What decides which transition a local state takes. The search and the enumeration of traces find it out in one way.

import { type Answerer, answerWith, type Request, reusedBy, stampsBefore } from "../../shared/index.ts"
import { NAME_COUNT } from "../names.ts"

export interface Input {
  /** The id of what the step's cell holds. */
  readonly found?: number
  /** The adversary's choice, where a stamp falls, or the call that a client picks. */
  readonly choice?: number
  /** The name of the stamp, the item or the node that the task is given. */
  readonly name?: number
  readonly isReused?: boolean
  /** The ids of a quorum's replies. */
  readonly replies?: ReadonlyArray<number>
}

/** A key for the table of transitions. An input with only `found` or `choice` is its own key, which the hot loop relies on. */
export const packed = ({ found, choice = 0, name, isReused, replies }: Input): number | string =>
  replies?.join() ?? found ?? (name === undefined ? choice : name + NAME_COUNT * (isReused ? 1 : choice))

/** What a step finds, in a state or in an execution graph. */
export interface Circumstances {
  readonly choice: number
  /** Gives nothing if the step does not depend on its cell. */
  found(): number | undefined
  reply(task: number, place: number): number
  freed(): ReadonlyArray<number>
  newNode(): number
  newStamp(): number
}

const INPUTS: Answerer<Circumstances, Input> = {
  fromMemory: (_, at) => ({ found: at.found() }),
  fromAdversary: (_, { choice }) => ({ choice }),
  newStamp: (request, at) => (stampsBefore(request) ? { choice: at.choice } : { name: at.newStamp() }),
  newNode: (_, at) =>
    at.choice === 0 ? { name: at.newNode() } : { name: reusedBy(at.freed(), at.choice), isReused: true },
  fromReplies: ({ tasks }, at) => ({ replies: tasks.map((task, place) => at.reply(task, place)) }),
  nextCall: () => ({}),
  none: () => ({}),
}

export const inputOf = (request: Request, circumstances: Circumstances): Input =>
  answerWith(INPUTS, request, circumstances)
