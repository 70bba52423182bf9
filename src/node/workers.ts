import { Worker, type WorkerOptions } from "node:worker_threads"
import { IS_SOURCE, pathInPackage } from "../source/index.ts"
import { addressSpaceLeft, WORKER_BYTES } from "./address-space.ts"

const WORKERS = {
  "process-worker": "src/interpreters/threads/worker.ts",
  "store-worker": "src/interpreters/symbolic/search/store-worker.ts",
  "watchdog-worker": "src/cli/watchdog-worker.ts",
} as const

/** V8 aborts the whole process if it cannot reserve a worker's address space, so a simple worker asks for little. */
export const SMALL_WORKER = { codeRangeSizeMb: 16, maxYoungGenerationSizeMb: 8 } as const

/** A worker gets none of its parent's flags, which under a test runner would load that runner's hooks. */
export const startWorker = (name: keyof typeof WORKERS, options: WorkerOptions): Worker =>
  IS_SOURCE
    ? new Worker(new URL("./worker-from-source.js", import.meta.url), {
        ...options,
        execArgv: [],
        argv: [pathInPackage(WORKERS[name])],
      })
    : new Worker(pathInPackage(`dist/${name}.js`), { ...options, execArgv: [] })

/** Starts a worker that the work can do without. One that cannot start is never heard from. */
export const startHelper = (name: keyof typeof WORKERS, workerData: unknown): void => {
  if (addressSpaceLeft() < 2 * WORKER_BYTES) return
  try {
    startWorker(name, { workerData, resourceLimits: SMALL_WORKER })
      .on("error", () => {})
      .unref()
  } catch {
    // The system has no thread to give.
  }
}
