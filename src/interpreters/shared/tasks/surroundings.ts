import type * as LogLevel from "effect/LogLevel"
import { host, mix } from "../../../base/index.ts"
import { notSteps } from "./real-memory.ts"

/*
 * What a process can reach without a step: the clock, Math.random, Atomics and the console. While a check runs user code, each
 * is replaced by a stand-in, which acts just like the real thing for any code but a task's.
 */

const CENTURY_MS = 3.2e12
/** A Date can be this many centuries ahead. */
const MAX_CENTURIES = 2000
const LOADED_AT = Date.now()
const PRINTERS = ["log", "info", "debug", "warn", "error", "trace", "dir", "table"]

/** What the stand-ins need of the running task. */
export interface Surrounded {
  /** The first clock that it read. */
  clock: string | undefined
  log(line: () => string): void
  fail(cause: unknown): unknown
  /**
   * If the task's variables are being watched, counts its readings since its last step. It then gets times and random
   * numbers made from that count, or a variable that holds one would make every replay's position a new one.
   */
  tick(): number | undefined
}

export const surroundings: {
  task: Surrounded | undefined
  /** Whether the stand-ins are in place, so that nothing a task prints comes out. */
  isQuiet: boolean
  logLevel: LogLevel.LogLevel
} = { task: undefined, isQuiet: false, logLevel: "Info" }

/** Which way the world is skewed, from 1, and how often the clock has been read since. */
let [skew, readings] = [0, 0]

export const isSkewed = (): boolean => skew !== 0

/** In the first skew a century passes between readings. In the second, time starts at 0 and its pace doubles. */
const timeBy = (clock: string, real: number): number => {
  if (surroundings.task !== undefined) surroundings.task.clock ??= clock
  const tick = surroundings.task?.tick()
  if (tick !== undefined) return tick + (clock === "Date" ? LOADED_AT : 0)
  if (skew === 0) return real
  readings++
  return skew === 1 ? real + CENTURY_MS * Math.min(readings, MAX_CENTURIES) : 2 ** Math.min(readings - 1, 52) - 1
}

type Method = (...parameters: Array<never>) => unknown

/** Gives what undoes it. */
const replace = <M extends Method>(owner: object | undefined, key: string, standIn: (real: M) => unknown) => {
  const real = owner && Reflect.get(owner, key)
  if (owner === undefined || typeof real !== "function") return () => {}
  const wasOwn = Object.hasOwn(owner, key)
  Reflect.set(owner, key, standIn(real))
  return () => void (wasOwn ? Reflect.set(owner, key, real) : Reflect.deleteProperty(owner, key))
}

const nanoseconds = (real: bigint): bigint => {
  const ms = Number(real) / 1e6
  const shown = timeBy("process.hrtime", ms)
  return shown === ms ? real : BigInt(Math.round(shown)) * 1_000_000n
}

const replaceClocks = (): Array<() => void> => {
  const { process, performance, Date: RealDate } = globalThis
  const { now } = RealDate
  const date = () => Math.floor(timeBy("Date", now()))
  return [
    replace(RealDate, "now", () => date),
    replace(
      globalThis,
      "Date",
      (real) =>
        new Proxy(real, {
          apply: () => String(new RealDate(date())),
          construct: (target, given, kind) => Reflect.construct(target, given.length === 0 ? [date()] : given, kind),
        }),
    ),
    replace<() => number>(performance, "now", (real) => () => timeBy("performance.now", real.call(performance))),
    replace<() => number>(process, "uptime", (real) => () => timeBy("process.uptime", 1000 * real()) / 1000),
    replace<() => bigint>(process?.hrtime, "bigint", (real) => () => nanoseconds(real())),
    replace<NodeJS.HRTime>(process, "hrtime", (real) =>
      Object.assign(([seconds, nanos] = [0, 0]) => {
        const since = real.bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanos)
        return [Number(since / 1_000_000_000n), Number(since % 1_000_000_000n)]
      }, real),
    ),
  ]
}

/** Rolls near 0 or near 1. They still differ from one another, since rejection sampling would otherwise never end. */
let rolls = 0
const replaceRandom = () =>
  replace<() => number>(Math, "random", (real) => () => {
    const tick = surroundings.task?.tick()
    if (tick !== undefined) return (mix(tick) >>> 0) / 2 ** 32
    return skew === 0 || rolls++ >= 64 ? real() : Math.abs(skew - 1 - (rolls + real()) * 2 ** -40)
  })

const replaceAtomics = (): Array<() => void> =>
  Object.getOwnPropertyNames(globalThis.Atomics ?? {}).map((name) =>
    replace(Atomics, name, (real) => (...given: Array<never>) => {
      if (surroundings.task === undefined || name === "isLockFree") return real(...given)
      const cause = notSteps(`calls Atomics.${name}`)
      surroundings.task.fail(cause)
      throw cause
    }),
  )

const replaceConsole = (): Array<() => void> =>
  PRINTERS.map((name) =>
    replace<(...parts: Array<unknown>) => void>(
      console,
      name,
      (real) =>
        (...parts: Array<unknown>) =>
          surroundings.task === undefined
            ? real.apply(console, parts)
            : surroundings.task.log(() => host.format(parts)),
    ),
  )

/**
 * Puts the stand-ins in place, and gives what takes them away. A program that keeps them from before it loads a
 * scenario also catches one that stores `Date.now` in a constant.
 */
export const surround = (): (() => void) => {
  if (surroundings.isQuiet) return () => {}
  const undos = [...replaceClocks(), replaceRandom(), ...replaceAtomics(), ...replaceConsole()]
  surroundings.isQuiet = true
  return () => {
    surroundings.isQuiet = false
    for (const undo of undos.reverse()) undo()
  }
}

export const surrounded = <A>(run: () => A): A => {
  const leave = surround()
  try {
    return run()
  } finally {
    leave()
  }
}

/**
 * Runs one of several replays of the same answers. In the second and third, the clock and `Math.random` go to extremes,
 * so that a program which depends on them gives itself away, however long its time-out or its odds.
 */
export const skewed = <A>(replay: number, run: () => A): A => {
  ;[skew, readings, rolls] = [replay <= 2 ? replay : 0, 0, 0]
  try {
    return surrounded(run)
  } finally {
    skew = 0
  }
}
