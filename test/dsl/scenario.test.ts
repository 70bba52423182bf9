import { Effect, Schema } from "effect"
import { expect, it } from "vitest"
import { BaseObject, Property, Register, Scenario } from "../../src/index.ts"
import { range, scenarioOf } from "../support/run.ts"

const twice = Property.always("p", () => true)

it.each([
  [() => scenarioOf([]), "the number of processes must be a whole number, from 1 to 256; got 0"],
  [() => scenarioOf(range(257).map(() => Effect.void)), "from 1 to 256; got 257"],
  [() => scenarioOf([Effect.void, () => Effect.void]), "process 1 is not an Effect"],
  [() => scenarioOf([Effect.void], [Property.linearizable]), "properties[0] is not a Property"],
  [() => scenarioOf([Effect.void], [twice, twice]), "two properties are named p"],
  [() => scenarioOf([Effect.void], [], { crashes: 2 }), "crashes must be a whole number, from 0 to 1"],
  [() => Scenario.forAll(["a", "a"], () => scenarioOf([Effect.void])), "distinct names"],
  [() => Scenario.forAll([..."abcdefg"], () => scenarioOf([Effect.void])), "from 1 to 6"],
  [() => Property.linearizable({}), "a spec is { initial, step"],
  [() => Property.always(() => true), "takes a name and a test"],
  [() => Register.make("r", 0), "needs a Schema"],
  [() => Register.array("a", Schema.Int, 0).at(-1), "an index of a must be a whole number"],
  [() => BaseObject.group("b", { count: 3, silent: 4 }), "from 0 to 3"],
])("refuses a bad description: %#", (make, message) => {
  expect(make).toThrow(message)
})
