import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Identity, Memory, Process, ReadModifyWrite } from "../../dsl/index.ts"
import { choose, compareAndSwap, operation, Property, Register, Scenario, Spec } from "../../dsl/index.ts"
import { makeCasConsensus } from "../cas-consensus.ts"
import { upTo } from "../collect.ts"
import { type CompareAndSwap, makeEmulatedCas, makeReliableCas } from "../compare-and-swap.ts"
import { makeAtomicCounter } from "../counter.ts"
import { type Bit, makeCounterConsensus } from "../counter-consensus.ts"
import { managed } from "../managed.ts"
import { makePaxos } from "../paxos.ts"
import { makeSwapConsensus } from "../swap-consensus.ts"
import { timestampManager } from "../timestamp-manager.ts"
import { type Definition, oneOf, repeatedly, returned } from "./entry.ts"
import { makeHastyConsensus } from "./twins/index.ts"

const agreement: Property<number> = Property.always("agreement", ({ results }) => new Set(returned(results)).size <= 1)

const validity: Property = Property.monitor<ReadonlyArray<unknown>>("validity", {
  initial: [],
  step: (proposed, { type, input, output }, reject) => {
    if (type === "call") return [...new Set([...proposed, input])].sort()
    return proposed.includes(output) ? proposed : reject("nobody has proposed that")
  },
})

/** Proposes either bit, so that every vector of inputs is covered. */
const proposer = (propose: (bit: Bit) => Process<Bit>): Process<Bit> =>
  Effect.flatMap(choose([0, 1]), (bit) => operation("propose", bit, propose(bit)))

const counterConsensus = (summary: string, make: typeof makeCounterConsensus): Definition => ({
  summary,
  make: (header, n) => {
    const process = proposer(make([makeAtomicCounter("C0"), makeAtomicCounter("C1")]))
    return Scenario.make({
      ...header,
      processes: upTo(n).map(() => process),
      properties: [agreement, validity, Property.obstructionFree],
    })
  },
})

const Value = Schema.NullOr(Schema.Int)

type Cas = CompareAndSwap<number | null, Memory | Identity | ReadModifyWrite>

const casConsensus = (summary: string, cas: Cas, startObject: Process = Effect.void): Definition => ({
  summary,
  make: (header, n) => {
    const { start, propose } = makeCasConsensus("consensus", Schema.Int, cas)
    return Scenario.make({
      ...header,
      crashes: 1,
      processes: upTo(n).map((i) =>
        Effect.andThen(Effect.andThen(startObject, start), operation("propose", i, propose(i))),
      ),
      properties: [agreement, validity, Property.terminates],
    })
  },
})

const hosted = makeEmulatedCas("CS", Value, null, 0)

/** Each process proposes its own number, and all but one may crash. */
const waitFreeConsensus = (summary: string, propose: (value: number) => Process<number>): Definition => ({
  summary,
  make: (header, n) =>
    Scenario.make({
      ...header,
      crashes: n - 1,
      processes: upTo(n).map((i) => operation("propose", i, propose(i))),
      properties: [agreement, validity, Property.waitFree],
    }),
})

export const consensus = {
  paxos: waitFreeConsensus("Disk Paxos with one disk, unbounded ballots and Ω", makePaxos("paxos", Schema.Int)),
  "swap-consensus": waitFreeConsensus(
    "Consensus from swap: right for two, wrong for three",
    makeSwapConsensus("swap", Schema.Int),
  ),
  "counter-consensus": counterConsensus("Obstruction-free binary consensus from two counters", makeCounterConsensus),
  "counter-consensus:short-lead": counterConsensus("Flawed: decides at a lead of n-1", (counters) =>
    makeHastyConsensus(counters, "short-lead"),
  ),
  "counter-consensus:no-reread": counterConsensus("Flawed from n=3: reads each counter just once", (counters) =>
    makeHastyConsensus(counters, "no-reread"),
  ),
  "managed-consensus": {
    summary: "Counter consensus under the timestamp manager",
    n: 3,
    make: (header, n) => {
      const propose = makeCounterConsensus([makeAtomicCounter("C0"), makeAtomicCounter("C1")])
      const process = proposer((bit) => Effect.provide(managed(propose(bit)), timestampManager))
      return Scenario.make({
        ...header,
        crashes: n - 1,
        processes: upTo(n).map(() => process),
        properties: [agreement, validity, Property.terminates],
      })
    },
  },
  "emulated-cas": {
    summary: "Compare-and-swap from registers, served by a task of process 0",
    make: (header, n) => {
      const { start, compareAndSwap } = makeEmulatedCas("CS", Schema.Int, 0, 0)
      const swap = (expected: number, next: number) =>
        operation("cas", [expected, next], compareAndSwap(expected, next))
      const calls = (i: number) =>
        repeatedly(2, () => oneOf({ claim: swap(0, i + 1), release: swap(i + 1, 0), steal: swap(1, 2) }))
      return Scenario.make({
        ...header,
        crashes: 1,
        processes: upTo(n).map((i) => Effect.andThen(start, calls(i))),
        properties: [Property.linearizable(Spec.compareAndSwap(0, { answers: "after" }))],
      })
    },
  },
  "cas-consensus": casConsensus(
    "Consensus from a reliable compare-and-swap, with one crash",
    makeReliableCas("C", Value, null),
  ),
  "cas-consensus:emulated": casConsensus("Flawed: the object's host may crash", hosted.compareAndSwap, hosted.start),
  "cas-consensus:returns-old": casConsensus("Flawed: the object answers with the value before", (expected, next) =>
    compareAndSwap(Register.make("C", Value, null), expected, next),
  ),
} satisfies Record<string, Definition>
