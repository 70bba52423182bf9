import { keyOf, messageOf, sameOutput } from "../../../base/index.ts"
import type { Spec } from "../../../dsl/index.ts"
import { badCall, type Call, hasReturned, type Moment, momentsOf } from "./call.ts"
import { stepSpec } from "./spec-step.ts"

/** A point of the search: the first `at` returns are explained, and `placed` lists the open calls already ordered. */
interface Frame {
  readonly at: number
  readonly placed: ReadonlyArray<number>
  readonly state: unknown
  /** The call whose placing led here. */
  readonly last: number
  readonly parent: Frame | undefined
  /** The next candidate to try: -1 for the returning call itself, then an index into the open calls. */
  tried: number
  /** The states still to try for the candidate before that one. */
  others?: Array<unknown>
}

const isSubset = (small: ReadonlyArray<number>, large: ReadonlyArray<number>): boolean =>
  small.length <= large.length && small.every((member) => large.includes(member))

/**
 * A depth-first search for a legal order of some calls. It places a call only when a return forces it to, and
 * remembers each (return, placed open calls, state) it has left, so its cost per call depends on how many calls
 * overlap and not on the length of the history.
 */
export class OrderSearch {
  status: "searching" | "found" | "impossible" = "searching"
  /** The frame that explained the most returns. */
  private furthest: Frame
  private top: Frame | undefined
  private readonly spec: Spec
  private readonly calls: ReadonlyArray<Call>
  private readonly previous: Int32Array
  /** For each return in time order: its call, and the other calls that are open then. */
  private readonly returns: Array<{ readonly call: number; readonly open: ReadonlyArray<number> }> = []
  private readonly returnOf = new Map<number, number>()
  /** For each point, the sets of never-returning calls that were placed on the way to it. */
  private readonly visited = new Map<string, Array<ReadonlyArray<number>>>()
  private readonly stateIds = new Map<unknown, number>()

  constructor(spec: Spec, calls: ReadonlyArray<Call>, previous: Int32Array, chosen: ReadonlyArray<number>) {
    this.spec = spec
    this.calls = calls
    this.previous = previous
    this.listReturns(momentsOf(calls, chosen))
    this.furthest = { at: 0, placed: [], state: spec.initial, last: -1, parent: undefined, tried: -1 }
    this.top = this.furthest
  }

  /** The number of points remembered. */
  get size(): number {
    return this.visited.size
  }

  /** The first return that no order has explained so far. */
  get stuckAt(): number {
    return this.returns[this.furthest.at].call
  }

  /** The calls of the best order so far. */
  order(): Array<number> {
    const order: Array<number> = []
    for (let frame = this.furthest; frame.parent !== undefined; frame = frame.parent) order.push(frame.last)
    return order.reverse()
  }

  advance(steps: number): void {
    for (let left = steps; left > 0 && this.status === "searching"; left--) {
      const frame = this.top
      if (frame === undefined) this.status = "impossible"
      else if (frame.at === this.returns.length) this.status = "found"
      else {
        const { call, open } = this.returns[frame.at]
        const next = frame.others?.length ? frame.tried - 1 : frame.tried++
        if (next === open.length) this.top = frame.parent
        else this.tryPlacing(frame, next < 0 ? call : open[next])
      }
    }
  }

  private listReturns(moments: ReadonlyArray<Moment>): void {
    const endOf = (index: number) => this.calls[index].end ?? Number.MAX_VALUE
    let open: Array<number> = []
    for (const { index, type } of moments) {
      if (type === "call") open = [...open, index].sort((a, b) => endOf(a) - endOf(b))
      else {
        open = open.filter((other) => other !== index)
        this.returnOf.set(index, this.returns.length)
        this.returns.push({ call: index, open })
      }
    }
  }

  private tryPlacing(frame: Frame, index: number): void {
    if (frame.placed.includes(index) || !this.followsItsCaller(frame, index)) return
    const states = frame.others?.length ? frame.others : this.statesAfter(frame.state, index)
    if (states.length === 0) return
    const state = states.pop()
    frame.others = states.length > 0 ? states : undefined
    let at = frame.at
    let placed = [...frame.placed, index].sort((a, b) => a - b)
    while (at < this.returns.length && placed.includes(this.returns[at].call)) {
      const returned = this.returns[at++].call
      placed = placed.filter((other) => other !== returned)
    }
    if (!this.isNew(at, placed, state)) return
    this.top = { at, placed, state, last: index, parent: frame, tried: -1 }
    if (at > this.furthest.at) this.furthest = this.top
  }

  /** Calls of one process keep their order even if one starts at the very time the other ends. */
  private followsItsCaller(frame: Frame, index: number): boolean {
    for (let before = this.previous[index]; before >= 0; before = this.previous[before]) {
      if (this.calls[before].end !== this.calls[index].start) return true
      if ((this.returnOf.get(before) ?? -1) >= frame.at && !frame.placed.includes(before)) return false
    }
    return true
  }

  /** The states that a call may leave, given what it returned. */
  private statesAfter(state: unknown, index: number): Array<unknown> {
    const call = this.calls[index]
    try {
      return stepSpec(this.spec, state, call.name, call.input)
        .filter(([, output]) => !hasReturned(call) || sameOutput(output, call.output))
        .map(([next]) => next)
    } catch (cause) {
      throw badCall(this.calls, index, `makes the spec throw: ${messageOf(cause)}`)
    }
  }

  /** A call that never returns may be left out, so a point reached with fewer of them placed covers this one. */
  private isNew(at: number, placed: ReadonlyArray<number>, state: unknown): boolean {
    const stateKey = keyOf(state)
    if (!this.stateIds.has(stateKey)) this.stateIds.set(stateKey, this.stateIds.size)
    const lost = placed.filter((index) => !this.returnOf.has(index))
    const key = `${at} ${this.stateIds.get(stateKey)} ${placed.filter((index) => this.returnOf.has(index))}`
    const earlier = this.visited.get(key) ?? []
    if (earlier.some((other) => isSubset(other, lost))) return false
    this.visited.set(key, [...earlier.filter((other) => !isSubset(lost, other)), lost])
    return true
  }
}
