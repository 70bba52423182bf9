import { host, mix } from "../../../base/index.ts"
import { running } from "../../../dsl/index.ts"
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

/** In the first skew a century passes between readings. In the second, time starts at 0 and its pace doubles. */
const timeBy = (clock: string, real: number): number => {
  if (running.task !== undefined) running.task.clock ??= clock
  const tick = running.task?.tick()
  if (tick !== undefined) return tick + (clock === "Date" ? LOADED_AT : 0)
  const { skew } = running.check
  if (skew.way === 0) return real
  const readings = ++skew.readings
  return skew.way === 1 ? real + CENTURY_MS * Math.min(readings, MAX_CENTURIES) : 2 ** Math.min(readings - 1, 52) - 1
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
const replaceRandom = () =>
  replace<() => number>(Math, "random", (real) => () => {
    const tick = running.task?.tick()
    if (tick !== undefined) return (mix(tick) >>> 0) / 2 ** 32
    const { skew } = running.check
    return skew.way === 0 || skew.rolls++ >= 64 ? real() : Math.abs(skew.way - 1 - (skew.rolls + real()) * 2 ** -40)
  })

/** The third frame is the stand-in's caller. In a worker, even `process.cwd` uses Atomics. */
const CALLED_BY_NODE = /^.*(\n.*){2}\n.*[ (]node:/

const replaceAtomics = (): Array<() => void> =>
  Object.getOwnPropertyNames(globalThis.Atomics ?? {}).map((name) =>
    replace(Atomics, name, (real) => (...given: Array<never>) => {
      if (running.task === undefined || name === "isLockFree") return real(...given)
      const cause = notSteps(`calls Atomics.${name}`)
      if (CALLED_BY_NODE.test(cause.stack ?? "")) return real(...given)
      running.task.fail(cause)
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
          running.task === undefined ? real.apply(console, parts) : running.task.log(() => host.format(parts)),
    ),
  )

/**
 * Puts the stand-ins in place, and gives what takes them away. A program that keeps them from before it loads a
 * scenario also catches one that stores `Date.now` in a constant.
 */
export const surround = (): (() => void) => {
  if (running.isQuiet) return () => {}
  const undos = [...replaceClocks(), replaceRandom(), ...replaceAtomics(), ...replaceConsole()]
  running.isQuiet = true
  return () => {
    running.isQuiet = false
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
  running.check.skew = { way: replay <= 2 ? replay : 0, readings: 0, rolls: 0 }
  try {
    return surrounded(run)
  } finally {
    running.check.skew.way = 0
  }
}
