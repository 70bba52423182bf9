import type { Step } from "../../base/index.ts"
import { keyOf } from "../calls.ts"

/** A stay in a section, in step numbers. It has no `end` if the task is still inside. */
export interface Stay {
  readonly lane: string
  readonly section: string
  readonly start: number
  end?: number
}

export const staysOf = (steps: ReadonlyArray<Step>): Array<Stay> => {
  const stays: Array<Stay> = []
  for (const [i, step] of steps.entries()) {
    const [lane, { kind, section = "" }] = [keyOf(step), step]
    if (kind === "enter") stays.push({ lane, section, start: i + 1 })
    const open = kind === "leave" && stays.findLast((stay) => stay.lane === lane && stay.section === section)
    if (open) open.end ??= i + 1
  }
  return stays
}
