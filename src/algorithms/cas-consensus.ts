import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import {
  again,
  background,
  done,
  type Identity,
  loop,
  type Memory,
  processCount,
  Register,
  read,
  self,
  until,
  write,
} from "../dsl/index.ts"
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

  const anyProposal = loop(0, function* (i) {
    const proposal = yield* read(R.at(i))
    return proposal === null ? again((i + 1) % (yield* processCount)) : done(proposal)
  })

  return {
    start: background(
      Effect.gen(function* () {
        const proposal = yield* anyProposal
        yield* write(D, yield* cas(null, proposal))
      }),
    ),
    propose: Effect.fnUntraced(function* (value: A) {
      yield* write(R.at(yield* self), value)
      return yield* until(read(D), (decision) => decision !== null)
    }),
  }
}
