import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Random } from "../base/index.ts"
import type { BaseObject, Ticket } from "./base-objects.ts"
import { finder, type Holds, located, onFiber, running, watcherNow } from "./kernel/index.ts"
import type { Register } from "./register.ts"

/** Atomic read/write registers, and what every process has besides. */
export class Memory extends Context.Service<
  Memory,
  {
    readonly read: <A>(register: Register<A>) => Effect.Effect<A>
    readonly write: <A>(register: Register<A>, value: A) => Effect.Effect<void>
    readonly processCount: Effect.Effect<number>
    readonly choose: <A>(options: ReadonlyArray<A>) => Effect.Effect<A>
    /** @internal */
    readonly getLocal: <A>(local: Holds<"Local", A>) => Effect.Effect<A>
    /** @internal */
    readonly setLocal: <A>(local: Holds<"Local", A>, value: A) => Effect.Effect<void>
    /** @internal */
    readonly spawn: <A, R>(task: Effect.Effect<A, never, R>, to?: BaseObject) => Effect.Effect<Ticket<A>, never, R>
    /** @internal */
    readonly poll: <A>(count: number, tickets: ReadonlyArray<Ticket<A>>) => Effect.Effect<ReadonlyArray<A> | undefined>
  }
>()("waitfree/Memory") {}

const memoryOf = finder(Memory)

export const read = <A>(register: Register<A>): Effect.Effect<A, never, Memory> =>
  located(onFiber((fiber) => memoryOf(fiber).read(register)))

export const write = <A>(register: Register<A>, value: NoInfer<A>): Effect.Effect<void, never, Memory> =>
  located(onFiber((fiber) => memoryOf(fiber).write(register, value)))

/** The number of processes in the scenario. */
export const processCount: Effect.Effect<number, never, Memory> = Memory.use((memory) => memory.processCount)

const leaning = new WeakSet<ReadonlyArray<unknown>>()

/** Marks options of which sampled runs should mostly take the first. */
export const mostlyFirst = <A>(options: ReadonlyArray<A>): ReadonlyArray<A> => {
  leaning.add(options)
  return options
}

/** The index of the option that a sampled run takes. */
export const drawOption = (options: ReadonlyArray<unknown>, random: Random): number =>
  options.length === 1 || (leaning.has(options) && random.below(3) > 0) ? 0 : random.below(options.length)

/** Any one of the options. The symbolic interpreter tries them all; the other two draw one. */
export const choose = <const A>(options: ReadonlyArray<A>): Effect.Effect<A, never, Memory> => {
  const isConstant = running.task === undefined
  return located(
    Memory.use((memory) => {
      if (isConstant) watcherNow()?.constant(options)
      return memory.choose(options)
    }),
  )
}
