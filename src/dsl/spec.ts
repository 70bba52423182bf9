import { equals, Misuse, plus, UsageError, wholeNumber } from "../base/index.ts"
import { calling, carrier } from "./kernel/index.ts"

/** A sequential object. `step` must be a pure function; a call that it throws on is an error, not a violation. */
export interface Spec<State = unknown> {
  readonly initial: State
  step(state: State, name: string, input: unknown): readonly [next: State, output: unknown]
  /** Calls with different keys act on separate copies of the object, which are checked apart. */
  partition?(name: string, input: unknown): unknown
}

/** A sequential object that may answer a call in several ways, or for now in none. */
export interface NondeterministicSpec<State> extends Omit<Spec<State>, "step"> {
  step(state: State, name: string, input: unknown): ReadonlyArray<readonly [next: State, output: unknown]>
}

const SEVERAL = "~waitfree/nondeterministic"

export const isNondeterministic = (spec: Spec): boolean => SEVERAL in spec

const nondeterministic = <State>(spec: NondeterministicSpec<State>): Spec<State> => {
  if (typeof spec?.step !== "function")
    throw new UsageError({ message: "Spec.nondeterministic takes { initial, step(state, name, input) }" })
  const { initial, step, partition } = spec
  const bound = (method: (...given: never) => unknown) =>
    carrier((...given: Array<unknown>) => Reflect.apply(calling(method), spec, given))
  return {
    initial,
    step: bound(step),
    partition: partition && bound(partition),
    [SEVERAL]: true,
  } as unknown as Spec<State>
}

type Methods<State> = Record<string, (state: State, input: never) => readonly [State, unknown]>

const object = <State>(kind: string, initial: State, methods: Methods<State>): Spec<State> => ({
  initial,
  step: carrier((state, name, input) => {
    if (Object.hasOwn(methods, name)) return methods[name](state, input as never)
    throw new Error(`a ${kind} has no operation "${name}"; it has ${Object.keys(methods).join(", ")}`)
  }),
})

const readWrite: Methods<unknown> = { read: (state) => [state, state], write: (_, value) => [value, null] }

type Items = ReadonlyArray<unknown>

const has = (items: Items, value: unknown): boolean => items.some((item) => equals(item, value))

const pairOf = (input: unknown, usage: string): Items => {
  if (Array.isArray(input)) return input
  throw new Misuse(`the input has to be a pair, as in ${usage}`)
}

export const Spec = {
  /** A spec whose `step` gives every `[nextState, output]` that is allowed. With none, the call cannot take effect yet. */
  nondeterministic,

  /** `read`; `write(value)`. */
  register: (initial: unknown = null): Spec => object("register", initial, readWrite),

  /** `read`; `increment`, which gives nothing; `fetchAndAdd(delta)`, which gives the count it found. */
  counter: (initial = 0): Spec<number> =>
    object("counter", initial, {
      read: (count) => [count, count],
      increment: (count) => [plus(count, 1), null],
      fetchAndAdd: (count, delta: number) => [plus(count, delta), count],
    }),

  /** `update([index, value])`; `scan`, which gives all `size` components. */
  snapshot: (size: number, initial: unknown = null): Spec<Items> =>
    object<Items>("snapshot", Array(size).fill(initial), {
      update: (items, input) => {
        const [index, value] = pairOf(input, "update([index, value])")
        return [items.with(wholeNumber("the index of an update", index as number, 0, size - 1), value), null]
      },
      scan: (items) => [items, items],
    }),

  /** `read`; `write(value)`; `cas([expected, next])`, whose output `answers` selects. It is `"found"` by default. */
  compareAndSwap: (initial: unknown = null, options?: { readonly answers?: "found" | "swapped" | "after" }): Spec =>
    object("compare-and-swap object", initial, {
      ...readWrite,
      cas: (found, input) => {
        const [expected, next] = pairOf(input, "cas([expected, next])")
        const swapped = equals(found, expected)
        const after = swapped ? next : found
        return [after, { found, swapped, after }[options?.answers ?? "found"]]
      },
    }),

  /** `enqueue(value)`; `dequeue`, which gives `null` if the queue is empty. */
  queue: (): Spec<Items> =>
    object<Items>("queue", [], {
      enqueue: (items, value) => [[...items, value], null],
      dequeue: (items) => [items.slice(1), items[0]],
    }),

  /** `push(value)`; `pop`, which gives `null` if the stack is empty. */
  stack: (): Spec<Items> =>
    object<Items>("stack", [], {
      push: (items, value) => [[...items, value], null],
      pop: (items) => [items.slice(0, -1), items.at(-1)],
    }),

  /** `pushLeft(value)` and `pushRight(value)`; `popLeft` and `popRight`, which give `null` if the deque is empty. */
  deque: (): Spec<Items> =>
    object<Items>("deque", [], {
      pushLeft: (items, value) => [[value, ...items], null],
      pushRight: (items, value) => [[...items, value], null],
      popLeft: (items) => [items.slice(1), items[0] ?? null],
      popRight: (items) => [items.slice(0, -1), items.at(-1) ?? null],
    }),

  /** `add(value)` and `remove(value)`, which give whether they changed the set; `contains(value)`. */
  set: (): Spec<Items> => ({
    ...object<Items>("set", [], {
      add: (items, value) => (has(items, value) ? [items, false] : [[...items, value], true]),
      remove: (items, value) => [items.filter((item) => !equals(item, value)), has(items, value)],
      contains: (items, value) => [items, has(items, value)],
    }),
    partition: (_, value) => value,
  }),

  /** `propose(value)`, which gives the first value proposed. */
  consensus: (): Spec<Items> =>
    object<Items>("consensus object", [], {
      propose: (decided, value) => (decided.length > 0 ? [decided, decided[0]] : [[value], value]),
    }),
} as const
