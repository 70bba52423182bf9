import { Item, type Model, operation, type Process, Property, Scenario, Spec } from "../../dsl/index.ts"
import { makeChaseLevDeque, type WorkStealingDeque } from "../chase-lev-deque.ts"
import { upTo } from "../collect.ts"
import { makeHarrisList, type NumberSet } from "../harris-list.ts"
import { makeHazardStack } from "../hazard-stack.ts"
import { makeHerlihyWingQueue } from "../herlihy-wing-queue.ts"
import { makeLazyList } from "../lazy-list.ts"
import { makeMichaelScottQueue, type Queue } from "../ms-queue.ts"
import { makeTreiberStack, type Stack } from "../treiber-stack.ts"
import { type Client, type Definition, objectEntry, repeatedly } from "./entry.ts"
import { bottomFirstDeque, oneSweepQueue, reusingStack, snarkEnd, unhelpfulQueue, unmarkedList } from "./twins/index.ts"

const stackClient =
  ({ push, pop }: Stack<Item, Model>, ...properties: Array<Property>) =>
  (): Client => ({ spec: Spec.stack(), operations: { push: { run: push, input: "item" }, pop }, properties })

const queueClient =
  ({ enqueue, dequeue }: Queue<Item, Model>, rest?: Partial<Client>) =>
  (): Client => ({ spec: Spec.queue(), operations: { enqueue: { run: enqueue, input: "item" }, dequeue }, ...rest })

const KEYS = [1, 2]

const setClient =
  ({ add, remove, contains }: NumberSet, ...properties: Array<Property>) =>
  (): Client => ({
    spec: Spec.set(),
    operations: {
      add: { run: add, input: KEYS },
      remove: { run: remove, input: KEYS },
      contains: { run: contains, input: KEYS },
    },
    properties,
  })

const stealing = Spec.nondeterministic<ReadonlyArray<unknown>>({
  initial: [],
  step: (items, name, input) => {
    if (name === "push") return [[[...items, input], null]]
    if (name === "pop") return [[items.slice(0, -1), items.at(-1)]]
    return [
      [items.slice(1), items[0]],
      [items, "abort"],
    ]
  },
})

const stealingClient =
  ({ push, pop, steal }: WorkStealingDeque<Item>) =>
  (n: number): Client => ({
    spec: stealing,
    operations: {
      push: { run: push, input: "item", by: [0] },
      pop: { run: () => pop, by: [0] },
      steal: { run: () => steal, by: upTo(n).slice(1) },
    },
    calls: upTo(n).map((process) => (process === 0 ? 5 : 2)),
  })

const snarkOperations = (rechecks: boolean) => {
  const [left, right] = [snarkEnd("L", "R", rechecks), snarkEnd("R", "L", rechecks)]
  return {
    pushLeft: { run: left.push, input: "item" },
    pushRight: { run: right.push, input: "item" },
    popLeft: { run: () => left.pop },
    popRight: { run: () => right.pop },
  }
}

const rechecked = objectEntry("", () => ({ spec: Spec.deque(), operations: snarkOperations(true) }))

/** The calls that are known to show the fault. With a setting, it is the general client. */
const doublePop: Definition["make"] = (header, n, settings) => {
  if (Object.keys(settings).length > 0) return rechecked.make(header, n, settings)
  const [left, right] = [snarkEnd("L", "R", true), snarkEnd("R", "L", true)]
  const pushRight = (value: number) => operation("pushRight", value, right.push(value))
  const [popLeft, popRight] = [operation("popLeft", null, left.pop), operation("popRight", null, right.pop)]
  const calls = [[pushRight(1), pushRight(2), popRight], [popLeft, pushRight(3), popLeft], [popRight]]
  return Scenario.make({
    ...header,
    processes: upTo(n).map((i) => repeatedly(calls[Math.min(i, 2)].length, (k): Process => calls[Math.min(i, 2)][k])),
    properties: [Property.linearizable(Spec.deque())],
  })
}

const { lockFree, memorySafe } = Property

export const structures = {
  "treiber-stack": objectEntry("Treiber's lock-free stack", stackClient(makeTreiberStack("s", Item.schema), lockFree)),
  "treiber-stack:reuse": objectEntry(
    "Flawed: frees each node that it pops, and meets the ABA fault",
    stackClient(reusingStack, memorySafe),
  ),
  "hazard-stack": objectEntry(
    "Treiber's stack, freeing its nodes under hazard pointers",
    stackClient(makeHazardStack("s", Item.schema), memorySafe, lockFree),
  ),
  "ms-queue": objectEntry(
    "Michael and Scott's lock-free queue",
    queueClient(makeMichaelScottQueue("q", Item.schema), { properties: [lockFree] }),
  ),
  "ms-queue:no-helping": objectEntry(
    "Flawed: nobody advances a lagging tail for another",
    queueClient(unhelpfulQueue, { properties: [lockFree] }),
  ),
  "herlihy-wing-queue": objectEntry(
    "Herlihy and Wing's queue on an array",
    queueClient(makeHerlihyWingQueue("q", Item.schema), { calls: 3 }),
  ),
  "herlihy-wing-queue:one-sweep": objectEntry(
    'Flawed: answers "empty" after one sweep',
    queueClient(oneSweepQueue, { calls: 3 }),
  ),
  "harris-list": objectEntry("Harris's lock-free list, in Michael's form", setClient(makeHarrisList("set"), lockFree)),
  "harris-list:no-mark": objectEntry("Flawed: unlinks a node without marking it", setClient(unmarkedList)),
  "lazy-list": objectEntry(
    "The lazy list: locks for changes, none for contains",
    setClient(makeLazyList("set"), Property.deadlockFree, Property.waitFree.of("contains")),
  ),
  "chase-lev-deque": objectEntry(
    "Chase and Lev's work-stealing deque",
    stealingClient(makeChaseLevDeque("deque", Item.schema)),
  ),
  "chase-lev-deque:bottom-first": objectEntry(
    "Flawed: a steal reads bottom before top",
    stealingClient(bottomFirstDeque),
  ),
  "snark-deque:printed": objectEntry('Flawed: the Snark deque as published can answer "empty" wrongly', () => ({
    spec: Spec.deque(),
    operations: snarkOperations(false),
  })),
  "snark-deque:double-pop": {
    summary: "Flawed from n=3: with that mended, two pops can take one node",
    n: 3,
    make: doublePop,
  },
} satisfies Record<string, Definition>
