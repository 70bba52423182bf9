import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import type { Process } from "../../dsl/index.ts"
import { Input, MAX_INPUTS, operation, Property, Register, read, Scenario, self, write } from "../../dsl/index.ts"
import { upTo } from "../collect.ts"
import { type Graded, makeCommitAdopt } from "../commit-adopt.ts"
import { snapshotsFromRegisters } from "../snapshot.ts"
import { makeSplitter, ProcessOrNone, type Splitter } from "../splitter.ts"
import { makeRenaming } from "../splitter-grid.ts"
import { type Definition, returned } from "./entry.ts"
import { proposeWithoutAdopting } from "./twins/index.ts"

const lateClaim: Splitter = Effect.gen(function* () {
  const last = Register.make("splitter.last", ProcessOrNone, null)
  const closed = Register.make("splitter.closed", Schema.Boolean, false)
  const i = yield* self
  if (yield* read(closed)) return "right"
  yield* write(last, i)
  yield* write(closed, true)
  return (yield* read(last)) === i ? "stop" : "left"
})

const splitter = (summary: string, enter: Splitter): Definition => ({
  summary,
  make: (header, n) =>
    Scenario.make({
      ...header,
      processes: upTo(n).map(() => operation("enter", null, enter)),
      properties: [
        Property.always("at-most-one-stop", ({ results }) => results.filter((result) => result === "stop").length <= 1),
        Property.atEnd("not-all-left", ({ results }) => results.some((result) => result !== "left")),
        Property.atEnd("not-all-right", ({ results }) => results.some((result) => result !== "right")),
        Property.waitFree,
      ],
    }),
})

const same = (a: Input, b: Input): boolean => Input.order(a, b) === 0

const commitAdopt = (summary: string, propose: (value: Input) => Process<Graded<Input>>): Definition => ({
  summary,
  max: MAX_INPUTS,
  make: (header, n) =>
    Scenario.forAll([..."abcdef"].slice(0, n), (inputs) =>
      Scenario.make({
        ...header,
        processes: inputs.map((input) => operation("propose", input, propose(input))),
        properties: [
          Property.always("validity", ({ results }) =>
            returned(results).every(({ value }) => inputs.some((input) => same(input, value))),
          ),
          Property.always(
            "commitment",
            ({ results }) =>
              inputs.some((input) => !same(input, inputs[0])) ||
              returned(results).every(({ grade }) => grade === "commit"),
          ),
          Property.always("agreement", ({ results }) => {
            const committed = returned(results).find(({ grade }) => grade === "commit")
            return committed === undefined || returned(results).every(({ value }) => same(value, committed.value))
          }),
          Property.waitFree,
        ],
      }),
    ),
})

const propose = makeCommitAdopt("ca", Input.schema, Input.order)

export const oneShot = {
  splitter: splitter("At most one process stops; not all go left; not all go right", makeSplitter("splitter")),
  "splitter:late-claim": splitter("Flawed: tests closed before it writes last", lateClaim),
  "commit-adopt": commitAdopt("Commit-adopt on one-step snapshots, for all inputs", propose),
  "commit-adopt-on-registers": commitAdopt("The same source, on snapshots built from registers", (input) =>
    Effect.provide(propose(input), snapshotsFromRegisters),
  ),
  "commit-adopt:no-adoption": commitAdopt(
    "Flawed: keeps its own value although another may have been committed",
    proposeWithoutAdopting,
  ),
  "grid-renaming": {
    summary: "Renaming into n(n+1)/2 names, on a grid of splitters",
    make: (header, n) =>
      Scenario.make({
        ...header,
        processes: upTo(n).map(() => operation("rename", null, makeRenaming("grid"))),
        properties: [
          Property.always(
            "unique-names",
            ({ results }) => new Set(returned(results)).size === returned(results).length,
          ),
          Property.always("small-names", ({ results }) => returned(results).every((name) => name < (n * (n + 1)) / 2)),
          Property.waitFree,
        ],
      }),
  },
} satisfies Record<string, Definition>
