import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type * as Order from "effect/Order"
import * as Schema from "effect/Schema"
import { Snapshot, type Snapshots, snapshot, update } from "../dsl/index.ts"

export interface Graded<A> {
  readonly grade: "commit" | "adopt"
  readonly value: A
}

export type CommitAdopt<A> = (value: A) => Effect.Effect<Graded<A>, never, Snapshots>

/**
 * One-shot commit-adopt, for values other than `null`. Outputs were proposed; if all propose the same, all commit;
 * if one commits a value, all output it. It is wait-free, in two updates and two snapshots.
 */
export const makeCommitAdopt = <A>(name: string, schema: Schema.Schema<A>, order: Order.Order<A>): CommitAdopt<A> => {
  const Vote = Schema.Struct({ unanimous: Schema.Boolean, value: schema })
  const first = Snapshot.make(`${name}.first`, Schema.NullOr(schema), null)
  const second = Snapshot.make(`${name}.second`, Schema.NullOr(Vote), null)

  return Effect.fnUntraced(function* (proposal: A) {
    yield* update(first, proposal)
    const values = (yield* snapshot(first)).filter((value) => value !== null)
    const unanimous = values.every((value) => order(value, proposal) === 0)
    const value = Arr.max<A>([proposal, ...values], order)

    yield* update(second, { unanimous, value })
    const votes = (yield* snapshot(second)).filter((vote) => vote !== null)
    if (votes.every((vote) => vote.unanimous && order(vote.value, value) === 0)) return { grade: "commit", value }
    return { grade: "adopt", value: votes.find((vote) => vote.unanimous)?.value ?? value }
  })
}
