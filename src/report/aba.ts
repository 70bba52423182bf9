import { accessesOf, type Step, showJson } from "../base/index.ts"

interface Sighting {
  readonly step: number
  /** Since then: the step that first stored another value, and the latest that stored anything. */
  changed?: number
  restored?: number
  readonly value: string
}

const MODIFY = ["compareAndSwap", "compareAndSet"]

/** What an access shows its task of the register, if anything. */
const foundBy = ({ kind, value, stored }: Step): string | undefined =>
  stored === undefined && (kind === "read" || kind === "compareAndSwap") ? showJson(value) : undefined

/**
 * The compare-and-swaps that succeed although the register has changed and changed back since their task read it. For
 * each, by step number from 1, it gives a sentence.
 */
export const abaNotes = (steps: ReadonlyArray<Step>): Map<number, string> => {
  const notes = new Map<number, string>()
  const sightings = new Map<string, Map<string, Sighting>>()
  for (const [i, step] of steps.entries()) {
    const task = `${step.process}.${step.task ?? 0}`
    for (const access of accessesOf(step)) {
      const { register, stored, kind, argument } = access
      const readers = sightings.get(register) ?? new Map<string, Sighting>()
      const own = readers.get(task)
      const expected = MODIFY.includes(kind) && Array.isArray(argument) ? showJson(argument[0]) : undefined
      if (stored !== undefined && own?.changed !== undefined && own.value === expected) {
        const story = `was ${own.value} at step ${own.step}, changed at step ${own.changed}, and changed back at step ${own.restored}`
        notes.set(i + 1, `ABA: ${register} ${story}`)
      }
      const value = foundBy(access)
      if (value === undefined) readers.delete(task)
      else readers.set(task, { step: i + 1, value })
      for (const other of stored === undefined ? [] : readers.values()) {
        if (showJson(stored) !== other.value) other.changed ??= i + 1
        other.restored = i + 1
      }
      sightings.set(register, readers)
    }
  }
  return notes
}
