import * as Effect from "effect/Effect"
import { choose, type Memory, type ObjectOptions, Scenario, type Settings } from "../../dsl/index.ts"

export interface Header {
  readonly name: string
  readonly source: string
}

export interface Definition {
  readonly summary: string
  /** The default size; 2 if absent. */
  readonly n?: number
  /** The sizes that make sense. */
  readonly min?: number
  readonly max?: number
  readonly make: (header: Header, n: number, settings: Settings) => Scenario
}

export type Client = Omit<ObjectOptions<Record<string, never>>, "name" | "processes" | "operations"> & {
  readonly operations: object
}

/** An entry whose workload the settings `calls` and `capacity` can change. */
export const objectEntry = (
  summary: string,
  client: (n: number) => Client,
  sizes?: Pick<Definition, "n" | "min" | "max">,
): Definition => ({
  summary,
  ...sizes,
  make: (header, n, settings) => {
    const given = client(n)
    const { calls = given.calls, capacity = given.capacity } = settings as Pick<Client, "calls" | "capacity">
    return Scenario.object({ ...header, processes: n, ...given, calls: calls ?? undefined, capacity })
  },
})

/** A process that makes `count` calls, numbered from 0, and returns nothing. */
export const repeatedly = <R>(
  count: number,
  call: (k: number) => Effect.Effect<unknown, never, R>,
): Effect.Effect<void, never, R> =>
  Effect.gen(function* () {
    for (let k = 0; k < count; k++) yield* call(k)
  })

/** Runs any one of the named calls. */
export const oneOf = <R>(
  calls: Record<string, Effect.Effect<unknown, never, R>>,
): Effect.Effect<unknown, never, R | Memory> => Effect.flatMap(choose(Object.keys(calls)), (name) => calls[name])

/** The results of the processes that have returned. */
export const returned = <A>(results: ReadonlyArray<A | undefined>): Array<A> =>
  results.filter((result) => result !== undefined)
