import { lockStep } from "./lock-step.ts"
import { mixed } from "./mixed.ts"
import { partiallySynchronous } from "./partially-synchronous.ts"
import { pct } from "./pct.ts"
import { random } from "./random.ts"
import { roundRobin } from "./round-robin.ts"
import { solo } from "./solo.ts"

export const schedulers = {
  mixed,
  random,
  "round-robin": roundRobin,
  pct,
  "lock-step": lockStep,
  solo,
  "partially-synchronous": partiallySynchronous,
} as const

export type SchedulerName = keyof typeof schedulers
