export { drawQuitters, drawVictims, silenceOf } from "./fault-plan.ts"
export { type Shard, validShard } from "./shard.ts"
export { type SamplingOptions, Tally } from "./tally.ts"
