import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Atomicity, choose, type Memory, modify, Register, read, swap, write } from "../dsl/index.ts"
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
  readonly wait: Effect.Effect<void, never, Memory | Atomicity>
  /** Wakes any one waiter, if there is one. */
  readonly signal: Effect.Effect<void, never, Memory | Atomicity>
  readonly broadcast: Effect.Effect<void, never, Atomicity>
}

const Seat = Schema.Literals(["free", "asleep", "woken"])

/** A condition variable. Others may take the mutex before a woken task does, and nobody wakes without cause. */
export const makeCondition = (name: string, mutex: Mutex): ConditionVariable => {
  const seats = Register.make(name, Schema.Array(Seat), [])
  return {
    wait: Effect.gen(function* () {
      const mine = yield* modify(seats, (all) => {
        const seat = [...all, "free"].indexOf("free")
        return [seat, all.toSpliced(seat, 1, "asleep")]
      })
      yield* mutex.unlock
      while ((yield* read(seats))[mine] === "asleep");
      yield* modify(seats, (all) => [null, all.with(mine, "free")])
      yield* mutex.lock
    }),
    signal: Effect.gen(function* () {
      // The pick is made before the step, so it counts only if it was among enough sleepers.
      for (let among = 1; among > 0; ) {
        const [pick, covered] = [among === 1 ? 0 : yield* choose(upTo(among)), among]
        among = yield* modify(seats, (all) => {
          const asleep = upTo(all.length).filter((seat) => all[seat] === "asleep")
          if (asleep.length === 0 || asleep.length > covered) return [asleep.length, all]
          return [0, all.with(asleep[pick % asleep.length], "woken")]
        })
      }
    }),
    broadcast: modify(seats, (all) => [undefined, all.map((seat) => (seat === "asleep" ? "woken" : seat))]),
  }
}
