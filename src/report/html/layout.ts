import type { Step } from "../../formats/index.ts"
import { type Actor, type Call, keyOf } from "../calls.ts"
import { barLabelOf, captionOf } from "./labels.ts"

// In pixels. Labels are set in a monospace font, so their widths are known without a browser.
const CAPTION_CHARACTER = 6.7
const BAR_CHARACTER = 7.4
const MARGIN = 18
const COLUMN = 32
const OVERHANG = 14
const BAR_ROW = 28
const STEP_ROW = 64
const NARROWEST_LOOP = 170
/** A short execution is spread out, by at most this factor, towards the width of a small window. */
const MOST_STRETCH = 2.5
const COMFORTABLE = 980

export interface Lane extends Actor {
  readonly top: number
  readonly height: number
  /** The height at which the lane's steps sit, from the top of the first lane. */
  readonly y: number
  /** The step at which its process crashes. */
  readonly crash: number | undefined
}

export interface Bar {
  readonly call: Call
  readonly left: number
  readonly width: number
}

export interface Layout {
  readonly lanes: ReadonlyMap<string, Lane>
  /** The middle of the column for each time, in order: step numbers from 0, or the clock ticks that calls name. */
  readonly columns: ReadonlyMap<number, number>
  readonly bars: ReadonlyArray<Bar>
  /** Where the cycle begins and ends. */
  readonly loop: { readonly left: number; readonly width: number } | undefined
  readonly width: number
  readonly height: number
}

export interface Contents {
  readonly processes: number
  readonly steps: ReadonlyArray<Step>
  readonly calls: ReadonlyArray<Call>
  /** How many of the last steps form a cycle. */
  readonly cycle: number
}

const lanesOf = ({ processes, steps, calls }: Contents): Map<string, Lane> => {
  const everyone = [...Array.from({ length: processes }, (_, process): Actor => ({ process })), ...steps, ...calls]
  const actors = [...new Map(everyone.map((actor) => [keyOf(actor), actor])).values()].sort(
    (a, b) => (a.process ?? processes) - (b.process ?? processes) || (a.task ?? 0) - (b.task ?? 0),
  )
  const callers = new Set(calls.map(keyOf))
  const lanes = new Map<string, Lane>()
  let top = 0
  for (const { process, task } of actors) {
    const key = keyOf({ process, task })
    const above = callers.has(key) ? BAR_ROW : 0
    const height = steps.length === 0 ? BAR_ROW + 14 : above + STEP_ROW
    const crash = steps.findIndex((step) => step.kind === "crash" && step.process === process) + 1 || undefined
    lanes.set(key, { process, task, top, height, y: top + above + 18, crash })
    top += height
  }
  return lanes
}

/** Only the order of clock ticks matters, and true proportions would shrink most calls to nothing. */
const timesOf = ({ steps, calls }: Contents): Array<number> =>
  steps.length > 0
    ? Array.from({ length: steps.length + 1 }, (_, number) => number)
    : [...new Set(calls.flatMap(({ start, end }) => [start, end ?? start]))].sort((a, b) => a - b)

const halfWidthOf = (step: Step | undefined): number =>
  step === undefined ? 0 : (Math.max(3, ...captionOf(step).map((line) => line.length)) * CAPTION_CHARACTER) / 2 + 5

/** How far apart a call's first and last columns must be for its label to fit. */
const spanOf = (call: Call): number => barLabelOf(call).length * BAR_CHARACTER + 20 - 2 * OVERHANG

/**
 * Every time has a column of its own, so left to right is the order of the execution. Captions need room only within
 * their lane, which keeps an interleaving far narrower than columns of equal width would.
 */
const pack = (contents: Contents, column: number): Layout => {
  const { steps, calls, cycle } = contents
  const lanes = lanesOf(contents)
  const endOf = (call: Call): number | undefined => call.end ?? lanes.get(keyOf(call))?.crash
  const ending = new Map<number | undefined, Array<Call>>()
  for (const call of calls) ending.set(endOf(call), [...(ending.get(endOf(call)) ?? []), call])

  const columns = new Map<number, number>()
  const taken = new Map<string, number>()
  let x = MARGIN - column
  let edge = 0
  let loopLeft: number | undefined
  for (const time of timesOf(contents)) {
    const step: Step | undefined = steps[time - 1]
    const half = halfWidthOf(step)
    x = Math.max(x + column, half + ((step && taken.get(keyOf(step))) ?? 0))
    if (cycle > 0 && time === steps.length - cycle + 1) {
      loopLeft = Math.round(Math.max(edge + 6, (columns.get(time - 1) ?? 0) + column / 2))
      for (const key of lanes.keys()) taken.set(key, loopLeft + 4)
      x = loopLeft + Math.max(8 + half, column / 2)
    }
    for (const call of ending.get(time) ?? []) {
      const start = columns.get(call.start)
      // A call of one step grows to both sides of it.
      const clear = (taken.get(keyOf(call)) ?? 0) + OVERHANG + spanOf(call) / 2
      x = Math.max(x, start === undefined ? clear : start + spanOf(call))
    }
    x = Math.ceil(x)
    columns.set(time, x)
    const single = ending.get(time)?.find((call) => call.start === time)
    const right = x + Math.max(half, OVERHANG + 2) + (single ? Math.max(0, spanOf(single) / 2 + 18 - half) : 0)
    for (const actor of [step, ...(ending.get(time) ?? [])]) if (actor) taken.set(keyOf(actor), right)
    edge = Math.max(edge, right)
  }

  const at = (time: number): number => columns.get(time) ?? x
  const unfinished = ending.get(undefined) ?? []
  edge = Math.ceil(unfinished.reduce((most, call) => Math.max(most, at(call.start) + spanOf(call) + OVERHANG), edge))
  if (loopLeft !== undefined) edge = Math.max(edge, loopLeft + NARROWEST_LOOP)
  const width = edge + MARGIN
  const bars = calls.map((call): Bar => {
    const end = endOf(call)
    const overhang = OVERHANG + (end === call.start ? Math.ceil(spanOf(call) / 2) : 0)
    const left = at(call.start) - overhang
    return { call, left, width: (end === undefined ? width : at(end) + overhang) - left }
  })
  const height = [...lanes.values()].reduce((sum, lane) => sum + lane.height, 0)
  const loop = loopLeft === undefined ? undefined : { left: loopLeft, width: edge + 8 - loopLeft }
  return { lanes, columns, bars, loop, width, height }
}

export const layOut = (contents: Contents): Layout => {
  for (let column = COLUMN * MOST_STRETCH; column > COLUMN; column -= 8) {
    if (column * contents.steps.length > COMFORTABLE) continue
    const layout = pack(contents, column)
    if (layout.width <= COMFORTABLE) return layout
  }
  return pack(contents, COLUMN)
}
