import type { Step } from "../../base/index.ts"
import { type Actor, type Call, keyOf } from "../calls.ts"
import { widthOf } from "../text/index.ts"
import type { Frame } from "./frames.ts"
import { groupBy } from "./group-by.ts"
import { barLabelOf, captionOf } from "./labels.ts"
import { type Stay, staysOf } from "./sections.ts"

// In pixels. Labels are set in a monospace font, so their widths are known without a browser.
const CAPTION_CHARACTER = 6.7
const BAR_CHARACTER = 7.4
const MARGIN = 18
const COLUMN = 32
const OVERHANG = 14
const BAR_ROW = 28
const STEP_ROW = 72
const SECTION_ROW = 20
/** From a corridor to the middle of the marker that its arrows point at. */
const APPROACH = 24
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
  /** The sections that it enters, each with the top of its row within the lane. */
  readonly sections: ReadonlyMap<string, number>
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
  readonly stays: ReadonlyArray<Stay>
  /** For each step that reads from another lane, an x just before it at which the lanes in between have no text. */
  readonly corridors: ReadonlyMap<number, number>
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
  readonly arrows: ReadonlyArray<{ readonly write: Frame; readonly read: Frame }>
}

const lanesOf = ({ processes, steps, calls }: Contents, stays: ReadonlyArray<Stay>): Map<string, Lane> => {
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
    const names = [...new Set(stays.filter(({ lane }) => lane === key).map(({ section }) => section))]
    const sections = new Map(names.map((name, row) => [name, above + STEP_ROW + row * SECTION_ROW]))
    const height = steps.length === 0 ? BAR_ROW + 14 : above + STEP_ROW + names.length * SECTION_ROW
    const crash = steps.findIndex((step) => step.kind === "crash" && step.process === process) + 1 || undefined
    lanes.set(key, { process, task, top, height, y: top + above + 26, crash, sections })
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
  step === undefined ? 0 : (Math.max(3, ...captionOf(step).map(widthOf)) * CAPTION_CHARACTER) / 2 + 5

/** How far apart a call's first and last columns must be for its label to fit. */
const spanOf = (call: Call): number => widthOf(barLabelOf(call)) * BAR_CHARACTER + 20 - 2 * OVERHANG

/** For each step that reads from another lane, the lanes that its arrows pass through. */
const crossingsOf = ({ arrows }: Contents, lanes: ReadonlyMap<string, Lane>): Map<number, Array<string>> => {
  const keys = [...lanes.keys()]
  return new Map(
    groupBy(arrows, ({ read }) => read.number).flatMap(([number, own]) => {
      const ends = [own[0].read, ...own.map(({ write }) => write)].map(({ step }) => keys.indexOf(keyOf(step)))
      const crossed = keys.slice(Math.min(...ends), Math.max(...ends) + 1)
      return crossed.length > 1 ? [[number, crossed] as const] : []
    }),
  )
}

/**
 * Every time has a column of its own, so left to right is the order of the execution. Captions need room only within
 * their lane, which keeps an interleaving far narrower than columns of equal width would.
 */
const pack = (contents: Contents, column: number): Layout => {
  const { steps, calls, cycle } = contents
  const stays = staysOf(steps)
  const lanes = lanesOf(contents, stays)
  const crossings = crossingsOf(contents, lanes)
  const starting = new Map(groupBy(calls, ({ start }) => start))
  const endOf = (call: Call): number | undefined => call.end ?? lanes.get(keyOf(call))?.crash
  const ending = new Map<number | undefined, Array<Call>>()
  for (const call of calls) ending.set(endOf(call), [...(ending.get(endOf(call)) ?? []), call])

  const columns = new Map<number, number>()
  const taken = new Map<string, number>()
  /** Where the label of each lane's latest bar ends. */
  const labelled = new Map<string, number>()
  const corridors = new Map<number, number>()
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
    const crossed = crossings.get(time) ?? []
    if (crossed.length > 0) {
      const ends = crossed.flatMap((key) => [taken.get(key) ?? 0, labelled.get(key) ?? 0])
      const corridor = Math.ceil(Math.max(x - Math.max(half, APPROACH), ...ends))
      corridors.set(time, corridor)
      for (const key of crossed) taken.set(key, corridor + 3)
      x = corridor + Math.max(half, APPROACH)
    }
    for (const call of ending.get(time) ?? []) {
      const start = columns.get(call.start)
      // A call of one step grows to both sides of it.
      const clear = (taken.get(keyOf(call)) ?? 0) + OVERHANG + spanOf(call) / 2
      x = Math.max(x, start === undefined ? clear : start + spanOf(call))
    }
    x = Math.ceil(x)
    columns.set(time, x)
    const labels = (starting.get(time) ?? []).filter(({ end }) => end !== time).map((call) => spanOf(call) + OVERHANG)
    if (step?.kind === "enter") labels.push(widthOf(captionOf(step)[1]) * CAPTION_CHARACTER + 12)
    if (step && labels.length > 0)
      labelled.set(keyOf(step), Math.max(labelled.get(keyOf(step)) ?? 0, x + Math.max(...labels)))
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
  return { lanes, columns, bars, stays, corridors, loop, width, height }
}

export const layOut = (contents: Contents): Layout => {
  for (let column = COLUMN * MOST_STRETCH; column > COLUMN; column -= 8) {
    if (column * contents.steps.length > COMFORTABLE) continue
    const layout = pack(contents, column)
    if (layout.width <= COMFORTABLE) return layout
  }
  return pack(contents, COLUMN)
}
