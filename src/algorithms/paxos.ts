import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Ballots, Identity, Memory, Omega } from "../dsl/index.ts"
import { leader, processCount, Register, read, Stamp, self, stampAfter, write } from "../dsl/index.ts"
import { byRow, collect, upTo } from "./collect.ts"

interface Ballot {
  readonly stamp: Stamp
  readonly process: number
}

const isLater = (one: Ballot | null, other: Ballot | null): boolean =>
  one !== null && (other === null || (Stamp.order(one.stamp, other.stamp) || one.process - other.process) > 0)

/**
 * Disk Paxos with one disk, by Gafni and Lamport. It gives `propose`. Agreement rests on the ballots alone, and Ω makes
 * it wait-free, since in the end only one process tries.
 */
export const makePaxos = <A>(
  name: string,
  schema: Schema.Schema<A>,
): ((value: A) => Effect.Effect<A, never, Memory | Identity | Ballots | Omega>) => {
  const Ballot = Schema.NullOr(Schema.Struct({ stamp: Stamp.schema, process: Schema.Int }))
  const Held = Schema.NullOr(Schema.Struct({ value: schema }))
  const block = Register.array(
    `${name}.block`,
    Schema.Struct({ mbal: Ballot, bal: Ballot, inp: Held }),
    { mbal: null, bal: null, inp: null },
    byRow,
  )
  const decision = Register.make(`${name}.decision`, Held, null)

  return Effect.fnUntraced(function* (value: A) {
    const [i, n] = [yield* self, yield* processCount]
    while (true) {
      const decided = yield* read(decision)
      if (decided !== null) return decided.value
      if ((yield* leader(upTo(n))) !== i) continue

      const before = yield* collect(block)
      const mbal = { stamp: yield* stampAfter(before.map((each) => each.mbal?.stamp ?? null)), process: i }
      yield* write(block.at(i), { ...before[i], mbal })
      const blocks = yield* collect(block)
      if (blocks.some((each) => isLater(each.mbal, mbal))) continue

      const inp = blocks.reduce((latest, each) => (isLater(each.bal, latest.bal) ? each : latest)).inp ?? { value }
      yield* write(block.at(i), { mbal, bal: mbal, inp })
      if (!(yield* collect(block)).some((each) => isLater(each.mbal, mbal))) yield* write(decision, inp)
    }
  })
}
