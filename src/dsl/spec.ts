import { equals } from "../values/index.ts"

/** A sequential object. `step` must be a pure function; a call that it throws on is an error, not a violation. */
export interface Spec<State = unknown> {
  readonly initial: State
  step(state: State, name: string, input: unknown): readonly [next: State, output: unknown]
  /** Calls with different keys act on separate copies of the object, which are checked apart. */
  partition?(name: string, input: unknown): unknown
}

type Methods<State> = Record<string, (state: State, input: never) => readonly [State, unknown]>

const object = <State>(kind: string, initial: State, methods: Methods<State>): Spec<State> => ({
  initial,
  step: (state, name, input) => {
    if (Object.hasOwn(methods, name)) return methods[name](state, input as never)
    throw new Error(`a ${kind} has no operation "${name}"; it has ${Object.keys(methods).join(", ")}`)
  },
})

const readWrite: Methods<unknown> = { read: (state) => [state, state], write: (_, value) => [value, null] }

type Items = ReadonlyArray<unknown>

export const Spec = {
  /** `read`; `write(value)`. */
  register: (initial: unknown = null): Spec => object("register", initial, readWrite),

  /** `read`; `increment`, which gives nothing; `fetchAndAdd(delta)`, which gives the count it found. */
  counter: (initial = 0): Spec<number> =>
    object("counter", initial, {
      read: (count) => [count, count],
      increment: (count) => [count + 1, null],
      fetchAndAdd: (count, delta: number) => [count + delta, count],
    }),

  /** `update([index, value])`; `scan`, which gives all `size` components. */
  snapshot: (size: number, initial: unknown = null): Spec<Items> =>
    object<Items>("snapshot", Array(size).fill(initial), {
      update: (items, [index, value]: readonly [number, unknown]) => [items.with(index, value), null],
      scan: (items) => [items, items],
    }),

  /** `read`; `write(value)`; `cas([expected, next])`, whose output `answers` selects. It is `"found"` by default. */
  compareAndSwap: (initial: unknown = null, options?: { readonly answers?: "found" | "swapped" | "after" }): Spec =>
    object("compare-and-swap object", initial, {
      ...readWrite,
      cas: (found, [expected, next]: readonly [unknown, unknown]) => {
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

  /** `propose(value)`, which gives the first value proposed. */
  consensus: (): Spec<Items> =>
    object<Items>("consensus object", [], {
      propose: (decided, value) => (decided.length > 0 ? [decided, decided[0]] : [[value], value]),
    }),
} as const
