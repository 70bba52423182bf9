import * as Effect from "effect/Effect"
import { locator, Memory, processCount, type RegisterArray, read } from "../dsl/index.ts"

export const upTo = (count: number): Array<number> => [...Array(count).keys()]

/** Reads each process's register, one at a time. It costs n steps, and is not atomic. */
export const collect = <A>(registers: RegisterArray<A>): Effect.Effect<ReadonlyArray<A>, never, Memory> => {
  const atCaller = locator(collect)
  const readAt = (i: number) => atCaller(Memory.use((memory) => memory.read(registers.at(i))))
  return Effect.flatMap(processCount, (n) => Effect.forEach(upTo(n), readAt))
}

/** For the `writer` option of an array in which process i alone writes row i. */
export const byRow = { writer: (i: number): number => i } as const

/** Adds up each process's register, one at a time. */
export const sumOf = (registers: RegisterArray<number>): Effect.Effect<number, never, Memory> =>
  Effect.gen(function* () {
    const n = yield* processCount
    let sum = 0
    for (let j = 0; j < n; j++) sum += yield* read(registers.at(j))
    return sum
  })
