// Objects whose integers grow for ever.

import { Item, Property, Spec } from "../../dsl/index.ts"
import { makeCasCounter } from "../counter.ts"
import { makeSeqlock, type Seqlock } from "../seqlock.ts"
import { makeVyukovQueue } from "../vyukov-queue.ts"
import { type Client, type Definition, objectEntry } from "./entry.ts"

const { lockFree, waitFree, starvationFree } = Property

const PAIRS = [
  [0, 0],
  [1, 1],
]

const pairClient =
  ({ write, read }: Seqlock) =>
  (): Client => ({
    spec: Spec.register(PAIRS[0]),
    operations: { write: { run: write, input: PAIRS, by: [0] }, read },
    properties: [waitFree.of("write"), starvationFree.of("read")],
  })

const SLOTS = 2

/** A queue of two. If it `mayFail`, any call may fail although it need not. */
const boundedQueue = (mayFail: boolean) =>
  Spec.nondeterministic<ReadonlyArray<unknown>>({
    initial: [],
    step: (items, name, input) => {
      const isEnqueue = name === "enqueue"
      const failure = [items, isEnqueue ? false : null] as const
      if (items.length === (isEnqueue ? SLOTS : 0)) return [failure]
      const success = isEnqueue ? ([[...items, input], true] as const) : ([items.slice(1), items[0]] as const)
      return mayFail ? [success, failure] : [success]
    },
  })

const ringClient = (mayFail: boolean) => (): Client => {
  const { enqueue, dequeue } = makeVyukovQueue("q", Item.schema, SLOTS)
  return {
    spec: boundedQueue(mayFail),
    operations: { enqueue: { run: enqueue, input: "item" }, dequeue },
    capacity: SLOTS + 1,
  }
}

export const counted = {
  "cas-counter": objectEntry("A counter that retries a compare-and-set: lock-free, not wait-free", () => ({
    spec: Spec.counter(),
    operations: makeCasCounter("count"),
    properties: [lockFree, waitFree],
  })),
  seqlock: objectEntry(
    "A sequence lock: one writer of a pair, and readers that retry",
    pairClient(makeSeqlock("pair")),
  ),
  "seqlock:no-parity": objectEntry(
    "Flawed: a reader does not test that the sequence number is even",
    pairClient(makeSeqlock("pair", () => true)),
  ),
  "vyukov-queue": objectEntry(
    "Vyukov's bounded queue, in which a call may fail although it need not",
    ringClient(true),
  ),
  "vyukov-queue:strict": objectEntry(
    "Flawed: the same, against a spec that allows no needless failure",
    ringClient(false),
  ),
} satisfies Record<string, Definition>
