import { type Worker, workerData } from "node:worker_threads"
import { type Failure, messageOf, ProgramError, UsageError } from "../../base/index.ts"
import { SMALL_WORKER, startWorker } from "../../node/index.ts"
import { cannotImport } from "./locate.ts"
import type { Setup } from "./setup.ts"

export interface WorkerData {
  readonly waitfree: { readonly setup: Setup; readonly process: number }
}

export type Greeting =
  { readonly ready: true } | { readonly ready: false; readonly tag: Failure["_tag"]; readonly message: string }

/** V8 lets a heap fill with garbage in proportion to its limit, so a small limit keeps a long run flat. */
const HEAP = { ...SMALL_WORKER, codeRangeSizeMb: 64, maxOldGenerationSizeMb: 256 }

export const cannotStart = (cause: unknown): UsageError =>
  new UsageError({
    message:
      `cannot start the workers (${messageOf(cause)}). The threads interpreter needs a thread and shared memory for ` +
      "each process: raise the limits on threads and address space (ulimit -u, ulimit -v), or use another interpreter",
  })

/** One worker for each process. They are reused from round to round, and replaced only when they are killed. */
export class Pool {
  /** Set when a worker has failed outside a round's own error handling, or the pool is closed. */
  failure: Failure | undefined
  private readonly setup: Setup
  private readonly workers = new Map<number, Worker>()
  private readonly ready = new Set<number>()

  constructor(setup: Setup) {
    if ((workerData as Partial<WorkerData> | null)?.waitfree !== undefined) {
      throw new UsageError({ message: "the file starts a check on threads when it is imported" })
    }
    this.setup = setup
  }

  /** Starts the workers that are missing. Gives whether all have loaded the scenario. */
  fill(): boolean {
    if (this.failure !== undefined) throw this.failure
    for (const process of this.setup.lengths.keys()) if (!this.workers.has(process)) this.start(process)
    return this.ready.size === this.workers.size
  }

  async kill(process: number): Promise<void> {
    const worker = this.workers.get(process)
    this.ready.delete(process)
    worker?.removeAllListeners("exit")
    await worker?.terminate()
    this.workers.delete(process)
  }

  async close(): Promise<void> {
    this.failure ??= new UsageError({ message: "the check was interrupted" })
    await Promise.all([...this.workers.keys()].map((process) => this.kill(process)))
  }

  private spawn(workerData: WorkerData): Worker {
    try {
      return startWorker("process-worker", { workerData, resourceLimits: HEAP })
    } catch (cause) {
      throw cannotStart(cause)
    }
  }

  private start(process: number): void {
    const data: WorkerData = { waitfree: { setup: this.setup, process } }
    const worker = this.spawn(data)
    const fail = (why: string) => {
      this.failure ??= this.ready.has(process)
        ? new ProgramError({ message: `process ${process}: ${why}`, process })
        : cannotImport(this.setup.scenario.name, why)
    }
    worker.on("message", (greeting: Greeting) => {
      if (greeting.ready) this.ready.add(process)
      else
        this.failure ??= new (greeting.tag === "UsageError" ? UsageError : ProgramError)({ message: greeting.message })
    })
    worker.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "ERR_WORKER_INIT_FAILED") this.failure ??= cannotStart(error)
      fail(`its worker failed: ${messageOf(error)}`)
    })
    worker.on("exit", (code) => fail(`its worker exited with code ${code}`))
    this.workers.set(process, worker)
  }
}
