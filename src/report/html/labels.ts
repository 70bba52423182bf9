import type * as Schema from "effect/Schema"

import { type Step, showJson } from "../../base/index.ts"
import type { Actor, Call } from "../calls.ts"

// The timeline has room for a few characters. Whatever is cut here appears whole in a tooltip and below the timeline.
const STEP_LABEL = 14
const CALL_PART = 28

export const clip = (text: string, most: number): string => {
  const characters = [...text]
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text
}

/** Keeps the end of a name, where registers of one object differ. */
const tailOf = (name: string): string => {
  const characters = [...name]
  if (characters.length <= STEP_LABEL) return name
  const tail = characters.slice(1 - STEP_LABEL).join("")
  return `…${tail.replace(/^[^.]*\.(?=.)/, "")}`
}

/** A value without field names or spaces, which would fill the label before it said anything. */
const digestOf = (value: Schema.Json | undefined): string => {
  if (typeof value !== "object" || value === null) return showJson(value)
  const parts = Object.values(value).map(digestOf).join(",")
  return Array.isArray(value) ? `[${parts}]` : `{${parts}}`
}

/** The two lines under a step's marker: what it touched or asked, and the value. */
export const captionOf = ({
  kind,
  register,
  value,
  argument,
  stored,
  section = "",
  accesses = [],
}: Step): readonly [string, string] => {
  const subject = register === undefined ? kind : tailOf(register)
  const line = (text: string): readonly [string, string] => [subject, clip(text, STEP_LABEL)]
  if (kind === "local") return ["", ""]
  if (kind === "crash") return ["crashes", ""]
  if (kind === "silence") return line("falls silent")
  if (kind === "enter" || kind === "leave") return line(section)
  if (kind === "atomically") return line([...new Set(accesses.map((access) => access.register))].join())
  if (kind === "compareAndSet") return line(stored === undefined ? "fails" : `⇒ ${digestOf(stored)}`)
  if (kind === "modify") return line(`⇒ ${digestOf(stored)}`)
  if (kind === "wait") return line(digestOf(argument))
  if (kind === "quorum" && value === null) return line("waits")
  if (kind === "compareAndSwap" && stored === undefined) return line(`fails: ${digestOf(value)}`)
  if (kind === "compareAndSwap" || kind === "fetchAndAdd" || kind === "swap")
    return line(`${digestOf(value)} ⇒ ${digestOf(stored)}`)
  return line(digestOf(value))
}

const wordCall = ({ name, input, end, output }: Call, cut: (text: string) => string): string => {
  const answer = end === undefined ? "" : ` → ${cut(showJson(output))}`
  return `${cut(name)}(${input === null ? "" : cut(showJson(input))})${answer}`
}

export const showCall = (call: Call): string => wordCall(call, (text) => text)

export const UNEXPLAINED = "cannot be explained"

export const barLabelOf = (call: Call): string =>
  wordCall(call, (text) => clip(text, CALL_PART)) + (call.unexplained ? ` ✗ ${UNEXPLAINED}` : "")

export const nameOf = ({ process, task }: Actor): string => {
  if (process === undefined) return "memory"
  return task ? `process ${process}, task ${task}` : `process ${process}`
}
