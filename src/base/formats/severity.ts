import type { Report, Verdict } from "./report.ts"

const SEVERITY = ["verified", "passed", "inconclusive", "violated"] as const

/** The worst of the verdicts that were not skipped. If all were skipped, nothing is known. */
export const worstOf = (verdicts: ReadonlyArray<Pick<Verdict, "status">>): Report["status"] =>
  SEVERITY.findLast((status) => verdicts.some((verdict) => verdict.status === status)) ?? "inconclusive"
