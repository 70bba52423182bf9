import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { Input, Snapshot, snapshot, update } from "../../../dsl/index.ts"
import type { CommitAdopt } from "../../commit-adopt.ts"

const first = Snapshot.make("ca.first", Schema.NullOr(Input.schema), null)
const second = Snapshot.make(
  "ca.second",
  Schema.NullOr(Schema.Struct({ unanimous: Schema.Boolean, value: Input.schema })),
  null,
)

/** Commit-adopt that keeps its own value when it does not commit, although another's may have been committed. */
export const proposeWithoutAdopting: CommitAdopt<Input> = Effect.fnUntraced(function* (proposal: Input) {
  yield* update(first, proposal)
  const values = (yield* snapshot(first)).filter((value) => value !== null)
  const value = Arr.max<Input>([proposal, ...values], Input.order)
  yield* update(second, { unanimous: values.every((other) => other === proposal), value })
  const commits = (yield* snapshot(second)).every((vote) => vote === null || (vote.unanimous && vote.value === value))
  return { grade: commits ? "commit" : "adopt", value }
})
