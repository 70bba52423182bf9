import { host } from "../host/index.ts"

const CALLS_BETWEEN_LOOKS = 16

let calls = 0

/**
 * The moment at which the running check is broken off wherever it is. Work that winds up when asked never meets it;
 * it is for a long replay, or a search for an order, that has nowhere to yield.
 */
export const deadline = { at: Number.POSITIVE_INFINITY }

export class OutOfTime extends Error {}

export const assertInTime = (): void => {
  if (deadline.at !== Number.POSITIVE_INFINITY && ++calls % CALLS_BETWEEN_LOOKS === 0 && host.now() > deadline.at)
    throw new OutOfTime("the time limit ran out")
}
