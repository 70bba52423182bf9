import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { type Coins, coin, type Identity, type Memory, Register, read, self, write } from "../dsl/index.ts"
import { byRow } from "./collect.ts"

/**
 * One-shot test-and-set for processes 0 and 1 from registers, by Tromp and Vitányi. It gives whether this process wins,
 * and is wait-free with probability 1.
 */
export const makeRandomizedTestAndSet = (
  name: string,
  flip: Effect.Effect<boolean, never, Coins> = coin,
): Effect.Effect<boolean, never, Memory | Identity | Coins> => {
  const R = Register.array(name, Schema.Literals(["reset", "me", "he", "choosing"]), "reset", byRow)

  return Effect.gen(function* () {
    const i = yield* self
    let own: "me" | "he" = "me"
    yield* write(R.at(i), own)
    while ((yield* read(R.at(1 - i))) === own) {
      yield* write(R.at(i), "choosing")
      const other = yield* read(R.at(1 - i))
      own = other === "he" || (other === "choosing" && (yield* flip)) ? "me" : "he"
      yield* write(R.at(i), own)
    }
    return own === "me"
  })
}
