import type * as Order from "effect/Order"
import type * as Schema from "effect/Schema"
import { compare, opaqueSchema } from "../base/index.ts"

/** An input of `Scenario.forAll`: a value of some ordered type, which can be stored and compared and nothing else. */
export interface Input {
  readonly "~waitfree/Input": never
}

export const Input: {
  readonly schema: Schema.Codec<Input>
  readonly order: Order.Order<Input>
} = { schema: opaqueSchema("an Input", ["input"]), order: compare }
