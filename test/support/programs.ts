import { Effect } from "effect"
import { read, write } from "../../src/index.ts"
import { int } from "./run.ts"

export const [x, y] = [int("x"), int("y")]

export const increment = Effect.gen(function* () {
  const seen = yield* read(x)
  yield* write(x, seen + 1)
  return seen
})
