import { availableParallelism, totalmem } from "node:os"
import { resolve } from "node:path"
import { performance } from "node:perf_hooks"
import { format, types } from "node:util"
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8"
import { resourceLimits } from "node:worker_threads"
import { type Host, host } from "../base/index.ts"
import { isLibrary, ownFolderOf } from "../source/index.ts"
import { addressSpaceLeft } from "./address-space.ts"
import { linesOf, sourceOf, sourcesOf } from "./source.ts"
import { startHelper } from "./workers.ts"

const MEGABYTE = 2 ** 20
/** The most that V8 sets aside for the young generation, on any Node that we run on. */
const YOUNG_GENERATION = 192 * MEGABYTE

/** V8 aborts when the old generation is full, and the limit that it reports counts the young one too. */
const oldGenerationLimit = (): number => {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ")
  const asked = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1]
  const megabytes = Number(asked) || resourceLimits.maxOldGenerationSizeMb
  const total = getHeapStatistics().heap_size_limit
  return megabytes ? Math.min(total, megabytes * MEGABYTE) : Math.max(total - YOUNG_GENERATION, total / 2)
}

const skipsNothing = (): boolean => false

const nodeHost: Omit<Host, "rewritesAll"> = {
  now: performance.now.bind(performance),
  cores: availableParallelism,
  memoryAllowed: () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2,
  addressSpaceLeft,
  memoryUsed: () => process.memoryUsage.rss(),
  isHeapNearlyFull: () => {
    if ("bun" in process.versions) return false
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_used_size ?? 0
    return getHeapStatistics().used_heap_size - young > 0.7 * oldGenerationLimit()
  },
  sourceOf,
  sourcesOf,
  isThrownByUs: (error) => {
    const top = sourceOf(error, skipsNothing)
    return top !== undefined && (ownFolderOf(resolve(top.file)) ?? "algorithms") !== "algorithms"
  },
  isLibrary: (file) => isLibrary(resolve(file)),
  linesOf,
  startStoreWorker: (queue) => startHelper("store-worker", queue),
  isProxy: types.isProxy,
  format: (parts) => format(...parts),
}

/** Each entry point for Node calls this before anything else. */
export const useNode = (): void => void Object.assign(host, nodeHost)
