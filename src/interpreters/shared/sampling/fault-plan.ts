import { hashText, Random, range } from "../../../base/index.ts"
import type { BaseObject } from "../../../dsl/index.ts"

/** Which processes crash in one sampled run: up to `crashes` of them, and usually that many. */
export const drawVictims = (random: Random, processCount: number, crashes: number): Array<number> =>
  crashes === 0 ? [] : random.shuffled(range(processCount)).slice(0, Math.min(crashes, random.below(2 * crashes + 1)))

/**
 * When a base object falls silent, as a fraction of the run, or `undefined` if it does not. It is a function of the
 * run's seed, so that threads agree on it without talking.
 */
export const silenceOf = ({ group, index }: BaseObject, runSeed: number): number | undefined => {
  const random = new Random(runSeed, hashText(group.name))
  return drawVictims(random, group.count, group.silent).includes(index) ? random.next() ** 2 : undefined
}

/** Which clients of an object stop calling in one sampled run. In most runs none does, since long runs find more. */
export const drawQuitters = (random: Random, processCount: number): Array<number> =>
  random.below(4) > 0 ? [] : random.shuffled(range(processCount)).slice(random.below(processCount))
