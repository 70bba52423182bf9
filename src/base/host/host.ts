import type { Source, Step } from "../formats/index.ts"
import { show } from "../values/index.ts"

/** What the core asks of the platform. The defaults work anywhere, and the entry points for Node replace them. */
export interface Host {
  /** Milliseconds, on a clock that a test's fake timers do not stop. */
  now(): number
  /** Whether all of the user's code is known to be rewritten. */
  rewritesAll: boolean
  cores(): number
  /** The bytes that a search may take if nobody says otherwise, and those that the process holds now. */
  memoryAllowed(): number
  memoryUsed(): number
  addressSpaceLeft(): number
  isHeapNearlyFull(): boolean
  /** The line of the user's source at which `site` was made. */
  sourceOf(site: Error): Step["source"]
  /** All the lines of the user's source that were running when `site` was made, innermost first. */
  sourcesOf(site: Error): ReadonlyArray<Source>
  /** Whether an error was thrown in waitfree's own code. Its algorithms do not count, as they run as a program's do. */
  isThrownByUs(error: Error): boolean
  /** Whether a file that a source names belongs to a package, and not to the user. */
  isLibrary(file: string): boolean
  /** The lines of a file that a source names, or none if it cannot be read. */
  linesOf(file: string): ReadonlyArray<string>
  /** Starts a thread that serves a queue of states, if one can be had. */
  startStoreWorker(queue: unknown): void
  isProxy(value: object): boolean
  /** The line that `console.log` would print. */
  format(parts: ReadonlyArray<unknown>): string
}

export const host: Host = {
  now: performance.now.bind(performance),
  rewritesAll: false,
  cores: () => 1,
  memoryAllowed: () => 2 ** 31,
  memoryUsed: () => 0,
  addressSpaceLeft: () => Number.POSITIVE_INFINITY,
  isHeapNearlyFull: () => false,
  sourceOf: () => undefined,
  sourcesOf: () => [],
  isThrownByUs: () => false,
  isLibrary: () => false,
  linesOf: () => [],
  startStoreWorker: () => {},
  isProxy: () => false,
  format: (parts) => parts.map((part) => (typeof part === "string" ? part : show(part))).join(" "),
}
