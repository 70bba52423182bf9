import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { Identity, Memory, Timers } from "../dsl/index.ts"
import { background, Omega, processCount, Register, read, self, wait, write } from "../dsl/index.ts"
import { byRow, upTo } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

type Needs = Memory | Identity | Timers

const SUSPECT = Register.array("omega.SUSPECT", Schema.Int, (i, k) => (i === k ? 0 : 1), byRow)
const PROGRESS = Register.array("omega.PROGRESS", Schema.Int, 0, byRow)

/**
 * Ω from timers, for up to t crashes. It needs some live process to write at least every Δ ticks in the end, and
 * timers that do not fire early. It elects among all processes, so it is Ω only for that one set of candidates, and
 * fails on any other. Every process has to be given this Layer. A query reads n² registers.
 */
export const timerOmega = (t: number): Layer.Layer<Omega, never, Needs> => {
  /** k's witnesses are the t+1 processes that suspect it least, and its score is the sum of their entries. */
  const standing = Effect.fnUntraced(function* (k: number) {
    const entries = yield* Effect.forEach(upTo(yield* processCount), (x) => read(SUSPECT.at(x, k)))
    const witnesses = [...entries.keys()].sort((x, y) => entries[x] - entries[y] || x - y).slice(0, t + 1)
    return { k, witnesses, score: witnesses.reduce((sum, x) => sum + entries[x], 0) }
  })

  const election = Effect.gen(function* () {
    const all = yield* Effect.forEach(upTo(yield* processCount), standing)
    return { all, elected: all.reduce((best, other) => (other.score < best.score ? other : best)) }
  })

  const showProgress = Effect.fnUntraced(function* (i: number) {
    let [progress, lastScore] = [0, -1]
    while (true) {
      const { all, elected } = yield* election
      if (elected.k === i || all[i].score !== lastScore) yield* write(PROGRESS.at(i), ++progress)
      lastScore = all[i].score
    }
  })

  const watchLeader = Effect.fnUntraced(function* (i: number, n: number) {
    const lastRead = upTo(n).map(() => -1)
    let [lastLeader, lastScore] = [-1, 0]
    while (true) {
      yield* wait(Math.max(1, lastScore))
      const { k, score, witnesses } = (yield* election).elected
      if (k !== i && witnesses.includes(i) && k === lastLeader && score === lastScore) {
        const progress = yield* read(PROGRESS.at(k))
        if (progress === lastRead[k]) yield* write(SUSPECT.at(i, k), (yield* read(SUSPECT.at(i, k))) + 1)
        lastRead[k] = progress
      }
      ;[lastLeader, lastScore] = [k, score]
    }
  })

  const start = Effect.gen(function* () {
    const i = yield* self
    yield* background(showProgress(i))
    yield* background(watchLeader(i, yield* processCount))
  })

  const leader = Effect.fnUntraced(function* (candidates: ReadonlyArray<number>) {
    if (new Set(candidates).size === (yield* processCount)) return (yield* election).elected.k
    throw new Error("timerOmega elects among all processes; for a subset, use omegaFromSuspicion")
  })

  return implement(Omega, (close: Close<Needs>) => ({ leader: (candidates) => close(leader(candidates)) }), start)
}
