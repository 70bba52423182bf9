export { background } from "./background.ts"
export { BaseObject, type BaseObjectGroup, type Ticket } from "./base-objects.ts"
export { ContentionManager } from "./contention-manager.ts"
export { type Again, again, cutOff, type Done, done, forever, loop, operation, until } from "./control.ts"
export { EventuallyPerfect, leader, Omega, suspected } from "./detectors.ts"
export { Identity, self } from "./identity.ts"
export { Input } from "./input.ts"
export { Local } from "./local.ts"
export { choose, Memory, processCount, read, write } from "./memory.ts"
export { type CallEvent, type Monitor, type Rejection, reasonOf, reject } from "./monitor.ts"
export { assertSpec, type Claim, PROGRESS, type Progress, Property, type SettledView, type View } from "./property.ts"
export { compareAndSwap, fetchAndAdd, ReadModifyWrite } from "./read-modify-write.ts"
export { Register, type RegisterArray } from "./register.ts"
export { quorum, send } from "./requests.ts"
export {
  type Instance,
  isScenario,
  MAX_INPUTS,
  MAX_PROCESSES,
  type Model,
  type Process,
  Scenario,
  type ScenarioOptions,
} from "./scenario.ts"
export { Snapshot, Snapshots, snapshot, update } from "./snapshots.ts"
export { Spec } from "./spec.ts"
export { Timers, wait } from "./timers.ts"
export { Stamp, Timestamps, timestamp } from "./timestamps.ts"
