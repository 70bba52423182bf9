import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import {
  type Atomicity,
  choose,
  type Identity,
  type Memory,
  modify,
  processCount,
  Register,
  read,
  self,
  swap,
  write,
} from "../dsl/index.ts"
import { upTo } from "./collect.ts"

export interface Mutex {
  readonly lock: Effect.Effect<void, never, Atomicity>
  readonly unlock: Effect.Effect<void, never, Memory>
}

/** The test-and-set lock. It is deadlock-free and promises no fairness, which is all that most mutexes promise. */
export const makeMutex = (name: string): Mutex => {
  const held = Register.make(name, Schema.Boolean, false)
  return {
    lock: Effect.gen(function* () {
      while (yield* swap(held, true));
    }),
    unlock: write(held, false),
  }
}

export interface ConditionVariable {
  /** Gives up the mutex, waits for a signal, and takes the mutex again. Call it with the mutex held. */
  readonly wait: Effect.Effect<void, never, Memory | Atomicity | Identity>
  /** Wakes any one waiter, if there is one. */
  readonly signal: Effect.Effect<void, never, Memory | Atomicity>
  readonly broadcast: Effect.Effect<void, never, Memory>
}

/** A condition variable, on which whole processes wait. Others may take the mutex first, and nobody wakes without cause. */
export const makeCondition = (name: string, mutex: Mutex): ConditionVariable => {
  const waiters = Register.make(name, Schema.Array(Schema.Int), [])
  return {
    wait: Effect.gen(function* () {
      const i = yield* self
      yield* modify(waiters, (all) => [null, [...all, i].sort((a, b) => a - b)])
      yield* mutex.unlock
      while ((yield* read(waiters)).includes(i));
      yield* mutex.lock
    }),
    signal: Effect.gen(function* () {
      const pick = yield* choose(upTo(Math.max(1, (yield* processCount) - 1)))
      yield* modify(waiters, (all) => [null, all.filter((_, place) => place !== pick % all.length)])
    }),
    broadcast: write(waiters, []),
  }
}
