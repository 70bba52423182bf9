import { url as debuggerUrl } from "node:inspector"
import { availableParallelism, totalmem } from "node:os"
import { getHeapStatistics } from "node:v8"
import { Script } from "node:vm"
import { type Host, host } from "../host/index.ts"
import { startWorker } from "./installation.ts"
import { sourceOf } from "./source.ts"

/** A loop that hangs uses the processor for at least this share of the time, even on a busy machine. */
const BUSY_SHARE = 0.1
const ENTRY = Symbol.for("waitfree/watched")
const script = new Script('globalThis[Symbol.for("waitfree/watched")]()')

const nodeHost: Partial<Host> = {
  cores: availableParallelism,
  memoryAllowed: () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2,
  memoryUsed: () => process.memoryUsage.rss(),
  isHeapNearlyFull: () => {
    const heap = getHeapStatistics()
    return heap.used_heap_size > 0.7 * heap.heap_size_limit
  },
  sourceOf,
  startStoreWorker: (queue) => {
    // A worker that cannot start never says that it is ready, and the search goes on alone.
    startWorker("store-worker", { workerData: queue })
      .on("error", () => {})
      .unref()
  },
  watched: (seconds, run, overstayed) => {
    // Under a debugger, standing still is what a breakpoint is for.
    if (debuggerUrl() !== undefined) return run()
    const cpu = process.cpuUsage()
    Object.assign(globalThis, { [ENTRY]: run })
    try {
      return script.runInThisContext({ timeout: Math.ceil(1000 * seconds), displayErrors: false })
    } catch (error) {
      if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error
      return overstayed(process.cpuUsage(cpu).user >= BUSY_SHARE * 1e6 * seconds)
    } finally {
      Reflect.deleteProperty(globalThis, ENTRY)
    }
  },
}

/** Each entry point for Node calls this before anything else. */
export const useNode = (): void => void Object.assign(host, nodeHost)
