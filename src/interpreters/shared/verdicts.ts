import type { Report, Verdict } from "../../dsl/report.ts"

const SEVERITY = ["verified", "passed", "inconclusive", "violated"] as const

/** The worst of the verdicts that were not skipped. If all were skipped, nothing is known. */
export const worstOf = (verdicts: ReadonlyArray<Pick<Verdict, "status">>): Report["status"] =>
  SEVERITY.findLast((status) => verdicts.some((verdict) => verdict.status === status)) ?? "inconclusive"

/** With commas between thousands. `toLocaleString` would first take a tenth of a second to load its tables. */
export const number = (count: number): string => String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ",")

export const plural = (count: number, noun: string, nouns = `${noun}s`): string =>
  `${number(count)} ${count === 1 ? noun : nouns}`
