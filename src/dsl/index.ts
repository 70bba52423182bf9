export { assert } from "./assert.ts"
export { Atomicity, atomically, compareAndSet, modify, swap } from "./atomicity.ts"
export { background } from "./background.ts"
export { BaseObject, type BaseObjectGroup, type Ticket } from "./base-objects.ts"
export type { Capacity } from "./capacity.ts"
export { Coins, coin } from "./coins.ts"
export { ContentionManager } from "./contention-manager.ts"
export { type Again, again, cutOff, type Done, done, forever, loop, operation, section, until } from "./control.ts"
export { EventuallyPerfect, leader, Omega, suspected } from "./detectors.ts"
export { Allocator, Heap, nodeFields, type Pointer, typeOfHeap } from "./heap.ts"
export { Identity, self } from "./identity.ts"
export { Input } from "./input.ts"
export { Item } from "./item.ts"
export * from "./kernel/index.ts"
export { Local } from "./local.ts"
export type { LockOptions } from "./lock-client.ts"
export { choose, drawOption, Memory, processCount, read, write } from "./memory.ts"
export type { Model, Process } from "./model.ts"
export { type CallEvent, type Monitor, type Rejection, reasonOf, reject } from "./monitor.ts"
export type { InputOf, ObjectOperation, ObjectOptions } from "./object-client.ts"
export {
  assertSpec,
  type Claim,
  type Condition,
  MEMORY_SAFE,
  PROGRESS,
  type ProgressProperty,
  Property,
  progressNamed,
  type SettledView,
  type View,
} from "./property.ts"
export { compareAndSwap, fetchAndAdd, ReadModifyWrite } from "./read-modify-write.ts"
export { Register, type RegisterArray } from "./register.ts"
export { quorum, send } from "./requests.ts"
export { type Instance, isScenario, MAX_INPUTS, MAX_PROCESSES, Scenario, type ScenarioOptions } from "./scenario.ts"
export { callWithSettings, fragmentOf, parseFragment, type Settings } from "./settings.ts"
export { snapshotRegisters } from "./snapshot-registers.ts"
export { Snapshot, Snapshots, snapshot, update } from "./snapshots.ts"
export { type NondeterministicSpec, Spec } from "./spec.ts"
export { type Outcome, outcomesAmong, outcomesOf, type Partitions, partitionOf } from "./spec-step.ts"
export { Timers, wait } from "./timers.ts"
export { Ballots, Stamp, stampAfter, Timestamps, timestamp } from "./timestamps.ts"
