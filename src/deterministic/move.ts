import { UsageError } from "../errors/index.ts"
import type { Step } from "../formats/index.ts"

/** One decision of the adversary. A list of moves fixes an execution. */
export type Move =
  | { readonly kind: "step"; readonly process: number; readonly task: number; readonly choice: number }
  | { readonly kind: "crash"; readonly process: number }
  | { readonly kind: "silence"; readonly object: string }

export const moveOf = ({ kind, process = 0, task = 0, choice = 0, register = "" }: Step): Move => {
  if (kind === "silence") return { kind, object: register }
  return kind === "crash" ? { kind, process } : { kind: "step", process, task, choice }
}

const formatMove = (move: Move): string => {
  if (move.kind === "silence") return `s${encodeURIComponent(move.object)}`
  if (move.kind === "crash") return `x${move.process}`
  return `${move.process}${move.task > 0 ? `.${move.task}` : ""}${move.choice > 0 ? `:${move.choice}` : ""}`
}

const parseMove = (text: string): Move => {
  const step = /^(\d+)(?:\.(\d+))?(?::(\d+))?$/.exec(text)
  if (step !== null) return { kind: "step", process: +step[1], task: +(step[2] ?? 0), choice: +(step[3] ?? 0) }
  if (/^x\d+$/.test(text)) return { kind: "crash", process: +text.slice(1) }
  try {
    if (text.startsWith("s")) return { kind: "silence", object: decodeURIComponent(text.slice(1)) }
  } catch {
    // A broken escape is refused below, like any other stray text.
  }
  throw new UsageError({ message: `"${text}" is not a move: write PROCESS[.TASK][:CHOICE], xPROCESS or sOBJECT` })
}

export interface Lasso {
  readonly prefix: ReadonlyArray<Move>
  /** Empty unless the moves repeat for ever. */
  readonly cycle: ReadonlyArray<Move>
}

/** Moves are separated by commas, and a slash comes before the cycle. */
export const formatSchedule = ({ prefix, cycle }: Lasso): string =>
  prefix.map(formatMove).join() + (cycle.length > 0 ? `/${cycle.map(formatMove).join()}` : "")

export const parseSchedule = (text: string): Lasso => {
  const parts = text.split("/").map((part) =>
    part
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(parseMove),
  )
  if (parts.length > 2) throw new UsageError({ message: "a schedule has at most one /, before its cycle" })
  return { prefix: parts[0], cycle: parts[1] ?? [] }
}
