import { wholeNumber } from "../../../base/index.ts"

/** Part `index` of `count`, numbered from 1. The parts share nothing, and together they are the whole job. */
export interface Shard {
  readonly index: number
  readonly count: number
}

export const validShard = (shard: Shard = { index: 1, count: 1 }): Shard => {
  wholeNumber("the shard's index", shard.index, 1, wholeNumber("the number of shards", shard.count, 1))
  return shard
}
