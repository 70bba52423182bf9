import { readFileSync } from "node:fs"

const numberIn = (file: string, pattern: RegExp): number => {
  try {
    return Number(pattern.exec(readFileSync(file, "latin1"))?.[1])
  } catch {
    return Number.NaN
  }
}

/** What a worker reserves before it runs anything: its stack, its heaps, its code and an arena of the allocator. */
export const WORKER_BYTES: number = 300 * 2 ** 20

/** The bytes that `ulimit -v` still allows. V8 aborts the process when they run out, so they are asked for first. */
export const addressSpaceLeft = (): number => {
  const limit = numberIn("/proc/self/limits", /^Max address space +(\d+)/m)
  if (Number.isNaN(limit)) return Number.POSITIVE_INFINITY
  return limit - 1024 * (numberIn("/proc/self/status", /^VmSize:\s+(\d+)/m) || 0)
}
