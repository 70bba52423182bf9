import type { Random } from "../../base/index.ts"

/** Before each step, with this `chance`, pause for up to this many milliseconds. */
export interface Jitter {
  readonly chance: number
  readonly longest: number
  /** Sleeping hands the core to another thread; spinning can be far shorter. */
  readonly sleeps: boolean
}

/** Each round draws one, since faults differ in how far one process has to get ahead of another. */
export const JITTERS: ReadonlyArray<Jitter | undefined> = [
  undefined,
  { chance: 0.5, longest: 0.01, sleeps: false },
  { chance: 0.3, longest: 0.1, sleeps: false },
  { chance: 0.15, longest: 0.3, sleeps: true },
  { chance: 0.3, longest: 0.2, sleeps: true },
  { chance: 0.6, longest: 0.1, sleeps: true },
]

/** Slow enough that a worker can be terminated in the middle of a short process. */
export const CRAWL: Jitter = { chance: 0.7, longest: 1, sleeps: true }

const neverNotified = new Int32Array(new SharedArrayBuffer(4))

export const sleep = (milliseconds: number): void => void Atomics.wait(neverNotified, 0, 0, milliseconds)

/** Waits without blocking, and without the timers that a test may have faked. */
export const delay = async (milliseconds: number): Promise<void> =>
  void (await Atomics.waitAsync(neverNotified, 0, 0, milliseconds).value)

export const pause = ({ chance, longest, sleeps }: Jitter, random: Random): void => {
  if (random.next() >= chance) return
  const milliseconds = longest * random.next() ** 2
  if (sleeps) sleep(milliseconds)
  else for (const end = performance.now() + milliseconds; performance.now() < end; );
}
