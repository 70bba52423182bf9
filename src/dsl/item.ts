import type * as Schema from "effect/Schema"
import { ITEMS, opaqueSchema } from "../base/index.ts"

/** A value that `Scenario.object` hands to a call. It can be stored and compared with `===`, and nothing else. */
export interface Item {
  readonly "~waitfree/Item": never
}

export const Item: { readonly schema: Schema.Codec<Item> } = { schema: opaqueSchema("an Item", ["item"], ITEMS.name) }
