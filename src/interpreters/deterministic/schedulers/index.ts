export { type SchedulerName, schedulers } from "./by-name.ts"
export { random } from "./random.ts"
export { roundRobin } from "./round-robin.ts"
export type { Scheduler } from "./scheduler.ts"
