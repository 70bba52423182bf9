import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { background, type Identity, type Memory, processCount, Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"
import type { CompareAndSwap } from "./compare-and-swap.ts"

export interface CasConsensus<A, R> {
  /** Every process runs this first, whether or not it proposes. */
  readonly start: Effect.Effect<void, never, R | Memory>
  readonly propose: (value: A) => Effect.Effect<A, never, Memory | Identity>
}

/**
 * Consensus on values other than `null`, from one compare-and-swap object that starts as `null`. Agreement and
 * validity always hold. A live proposer decides as long as the object answers.
 */
export const makeCasConsensus = <A, R>(
  name: string,
  schema: Schema.Schema<A>,
  cas: CompareAndSwap<A | null, R>,
): CasConsensus<A, R> => {
  const R = Register.array(`${name}.R`, Schema.NullOr(schema), null, byRow)
  const D = Register.make(`${name}.D`, Schema.NullOr(schema), null)

  const anyProposal = Effect.gen(function* () {
    const n = yield* processCount
    for (let i = 0; ; i = (i + 1) % n) {
      const proposal = yield* read(R.at(i))
      if (proposal !== null) return proposal
    }
  })

  return {
    start: background(
      Effect.gen(function* () {
        const proposal = yield* anyProposal
        const decision = yield* cas(null, proposal)
        yield* write(D, decision)
      }),
    ),
    propose: Effect.fnUntraced(function* (value: A) {
      yield* write(R.at(yield* self), value)
      while (true) {
        const decision = yield* read(D)
        if (decision !== null) return decision
      }
    }),
  }
}
