import { fileURLToPath } from "node:url"
import { Worker, type WorkerOptions } from "node:worker_threads"

/** Once built, this module is part of a file directly under dist. */
const IS_SOURCE = import.meta.url.endsWith(".ts")

export const PACKAGE_ROOT: URL = new URL(IS_SOURCE ? "../../" : "../", import.meta.url)

export const pathInPackage = (path: string): string => fileURLToPath(new URL(path, PACKAGE_ROOT))

const WORKERS = {
  "process-worker": "src/threads/worker.ts",
  "store-worker": "src/symbolic/search/store-worker.ts",
} as const

/** A worker gets none of its parent's flags, which under a test runner would load that runner's hooks. */
export const startWorker = (name: keyof typeof WORKERS, options: WorkerOptions): Worker =>
  IS_SOURCE
    ? new Worker(new URL("./worker-from-source.js", import.meta.url), {
        ...options,
        execArgv: [],
        argv: [pathInPackage(WORKERS[name])],
      })
    : new Worker(pathInPackage(`dist/${name}.js`), { ...options, execArgv: [] })
