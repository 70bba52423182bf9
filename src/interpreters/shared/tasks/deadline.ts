import { host } from "../../../base/index.ts"

const CALLS_BETWEEN_LOOKS = 16

/** Counts the times that user code has come back to us. While it stands still, that code is stuck. */
export let pulse = 0

/**
 * The moment at which the running check is broken off wherever it is. Work that winds up when asked never meets it;
 * it is for a long replay, or a search for an order, that has nowhere to yield.
 */
export const deadline = { at: Number.POSITIVE_INFINITY }

export const withDeadline = <A>(at: number, run: () => A): A => {
  const outer = deadline.at
  deadline.at = at
  try {
    return run()
  } finally {
    deadline.at = outer
  }
}

/** For what must not be lost to the clock, and has an end of its own: the replay of a violation that has been found. */
export const whateverTheTime = <A>(run: () => A): A => withDeadline(Number.POSITIVE_INFINITY, run)

export class OutOfTime extends Error {}

/** It looks at the clock only now and then, unless it is told that it is `seldomCalled`. */
export const assertInTime = (seldomCalled = false): void => {
  pulse = (pulse + 1) & 0x3fffffff
  if (deadline.at === Number.POSITIVE_INFINITY || !(seldomCalled || pulse % CALLS_BETWEEN_LOOKS === 0)) return
  if (host.now() > deadline.at) throw new OutOfTime("the time limit ran out")
}
