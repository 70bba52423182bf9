import { type Action, dependent } from "./action.ts"

/** A wakeup tree is a list of these: the ways on from one point of an execution that remain to be explored. */
export interface Branch {
  readonly action: Action
  readonly rest: Array<Branch>
}

const NO = -1

/**
 * Whether some execution that extends `sequence` is equivalent to one that begins with `action`. Gives the place of
 * the action in the sequence, the sequence's length if it does not occur there, or NO.
 */
const placeAsFirst = (action: Action, sequence: ReadonlyArray<Action>): number => {
  for (let i = 0; i < sequence.length; i++) {
    const other = sequence[i]
    if (other.task === action.task) return other.choice === action.choice ? i : NO
    if (dependent(other, action)) return NO
  }
  return sequence.length
}

/** Adds `sequence`, which it consumes, unless an action that is asleep or a branch that is there already covers it. */
export const schedule = (tree: Array<Branch>, asleep: ReadonlyArray<Action>, sequence: Array<Action>): void => {
  if (asleep.some((action) => placeAsFirst(action, sequence) !== NO)) return
  let branches = tree
  for (;;) {
    const branch = branches.find(({ action }) => placeAsFirst(action, sequence) !== NO)
    if (branch === undefined) break
    sequence.splice(placeAsFirst(branch.action, sequence), 1)
    if (branch.rest.length === 0 || sequence.length === 0) return
    branches = branch.rest
  }
  branches.push(...sequence.reduceRight((rest: Array<Branch>, action) => [{ action, rest }], []))
}
