import { Effect } from "effect"

/** This file is not rewritten, as a package would not be. Its Effect keeps a state that nobody is told of. */
export const hiddenCounter = () => {
  let count = 0
  return Effect.sync(() => ++count)
}

export const isSame = (left, right) => left === right
