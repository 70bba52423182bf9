import { url as debuggerUrl } from "node:inspector"
import { deepStack, host } from "../base/index.ts"
import { running } from "../dsl/index.ts"
import { currentTask } from "../interpreters/shared/index.ts"
import { startHelper } from "../node/index.ts"
import { blame } from "./blame.ts"
import { EXIT_CODES, exit, lastWords } from "./exit.ts"

const PATIENCE_SECONDS = 10
const KEY = "waitfree/inspect"
const BEAT_MS = 50
const INSPECT_MS = 150
const OVERRUN_MS = 600

/**
 * Ends the process if user code never comes to a step. Such code keeps the event loop from turning, so a second thread
 * looks out for that, and then interrupts this one to run `inspect`. The stuck code is never unwound or resumed.
 */
export class Watchdog {
  private timeout: number | undefined
  private startedAt = 0
  private pulse = -1
  /** Counts inspections, and not seconds, so that a process which was suspended is not taken for stuck. */
  private inspections = 0

  constructor() {
    // Only Node lets one thread interrupt another. Under a debugger, standing still is what a breakpoint is for.
    if ("deno" in process.versions || "bun" in process.versions || debuggerUrl() !== undefined) return
    const beats = new Int32Array(new SharedArrayBuffer(4))
    startHelper("watchdog-worker", { beats, key: KEY, everyMs: INSPECT_MS })
    Object.assign(globalThis, { [Symbol.for(KEY)]: () => this.inspect() })
    setInterval(() => Atomics.add(beats, 0, 1), BEAT_MS).unref()
  }

  /** A check begins, with this many seconds. */
  begin(timeout: number | undefined): void {
    this.timeout = timeout
    this.startedAt = host.now()
  }

  private inspect(): void {
    this.inspections = running.pulse === this.pulse ? this.inspections + 1 : 0
    this.pulse = running.pulse
    const where = this.inspections === 0 ? "" : blame(deepStack())
    if (this.inspections === 0 || (running.task === undefined && where === "")) return
    if (this.inspections * INSPECT_MS >= 1000 * PATIENCE_SECONDS) {
      const cause = `has run for ${PATIENCE_SECONDS} s without`
      const message =
        currentTask()?.faultHere(`it ${cause} taking a step`).message ??
        `a property's test, spec or monitor ${cause} an answer`
      this.end(`faulty program: ${message}${where}`, EXIT_CODES.fault)
    }
    if (host.now() - this.startedAt > 1000 * (this.timeout ?? Number.POSITIVE_INFINITY) + OVERRUN_MS) {
      const message = `inconclusive: the time limit of ${this.timeout} s ran out in code that takes no step${where}`
      this.end(message, EXIT_CODES.inconclusive)
    }
  }

  private end(message: string, code: number): never {
    lastWords(message)
    return exit(code)
  }
}
