export { PairMap } from "./pair-map.ts"
export { hashText, mix, Random } from "./random.ts"
export { repeatsIn } from "./repeats.ts"
export { bitsOf, membersOf, range, subsetsUpTo } from "./sets.ts"
