import { Effect } from "effect"
import { Property, read, write } from "../../../src/index.ts"
import { x } from "../../support/programs.ts"

export const flipping = Effect.gen(function* () {
  while (true) {
    yield* write(x, 1)
    yield* write(x, 0)
  }
})
export const anything = Property.always("anything", () => true)
export const isUp = Effect.map(read(x), (value) => value === 1)

export function* helper() {
  while (!(yield* isUp));
}

export function* upTo(count) {
  for (let i = 0; i < count; i++) yield i
}
