import * as Effect from "effect/Effect"
import { again, done, loop, Memory, processCount, type RegisterArray } from "../dsl/index.ts"
import { locator } from "../kernel/index.ts"

export const upTo = (count: number): Array<number> => [...Array(count).keys()]

/** Runs `effect` as a loop of one turn, so that afterwards the checker remembers only its result. */
export const folded = <A, R>(effect: Effect.Effect<A, never, R>): Effect.Effect<A, never, R> => {
  const turn = Effect.map(effect, (result) => done(result))
  return loop(undefined, () => turn)
}

/** `Effect.forEach` as a loop, so that of each turn the checker remembers only the value it gave. */
export const gather = <A, B, R>(
  items: ReadonlyArray<A>,
  each: (item: A) => Effect.Effect<B, never, R>,
): Effect.Effect<ReadonlyArray<B>, never, R> =>
  loop([] as ReadonlyArray<B>, (got) =>
    got.length === items.length
      ? Effect.succeed(done(got))
      : Effect.map(each(items[got.length]), (value) => again([...got, value])),
  )

/** Reads each process's register, one at a time. It costs n steps, and is not atomic. */
export const collect = <A>(registers: RegisterArray<A>): Effect.Effect<ReadonlyArray<A>, never, Memory> => {
  const atCaller = locator(collect)
  const readAt = (i: number) => atCaller(Memory.use((memory) => memory.read(registers.at(i))))
  return Effect.flatMap(processCount, (n) => Effect.forEach(upTo(n), readAt))
}

/** For the `writer` option of an array in which process i alone writes row i. */
export const byRow = { writer: (i: number): number => i } as const
